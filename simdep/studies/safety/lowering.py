"""A safety function as two ordinary models: one of its dangerous failures, one of its trips."""

from collections.abc import Callable, Sequence
from typing import Any

from simdep.model import Model, ModelError
from simdep.model.document import Source, build_model
from simdep.studies.safety.design import YEAR, Design, Group

_SYSTEM = "safety_function"
Keys = dict[str, Any]


class _Sections:
    """The components, blocks and common causes of a model, as a file would hold them."""

    def __init__(self) -> None:
        self.keys: Keys = {"components": {}, "blocks": {}, "common_causes": {}}

    def add(self, section: str, name: str, keys: Keys) -> str:
        rivals = [section] if section == "common_causes" else ["components", "blocks"]
        if any(name in self.keys[rival] for rival in rivals):
            message = f'the models need the name "{name}" for two things. Rename a subsystem.'
            raise ModelError(message, "subsystems")
        self.keys[section][name] = keys
        return name

    def strike_together(self, name: str, members: list[str], beta: float) -> None:
        if beta:
            self.add("common_causes", name, {"members": members, "beta": f"{100 * beta:.12g}%"})


def dangerous_model(design: Design, groups: Sequence[Group]) -> Model:
    """Give the model that is down while the function would not act on a demand."""
    about = "Dangerous failures. The unavailability is the PFDavg; the failures per hour, the PFH."
    return _model(design, groups, _add_dangerous, about, ("unavailability", "failures"))


def spurious_model(design: Design, groups: Sequence[Group]) -> Model:
    """Give the model that fails whenever the function trips with no demand."""
    about = "Trips with no demand. Each failure is a spurious trip."
    return _model(design, groups, _add_spurious, about, ("failures",))


def _model(
    design: Design,
    groups: Sequence[Group],
    add: Callable[[_Sections, Group], None],
    description: str,
    measures: Sequence[str],
) -> Model:
    sections, names = _Sections(), [group.name for group in groups]
    with design.source.placing_problems():
        for group in groups:
            add(sections, group)
        sections.add("blocks", _SYSTEM, {"series": names})
    keys = {
        "name": design.written.name,
        "description": description,
        "horizon": _time(design.mission_time),
        **sections.keys,
        "measures": [*measures, *(f"{name}:{measure}" for measure in measures for name in names)],
        "system": _SYSTEM,
    }
    return build_model(keys, Source(design.source.file))


def _time(hours: float) -> str:
    for unit, length in (("y", YEAR), ("mo", YEAR / 12)):
        if hours and hours % length == 0:
            return f"{hours / length:.0f} {unit}"
    return f"{hours:.15g} h"


def _rate(per_hour: float) -> Keys:
    return {"failure_rate": f"{1e9 * per_hour:.12g} FIT"}


def _add_dangerous(sections: _Sections, group: Group) -> None:
    name = group.name
    if group.testing == "in_turn" and group.bypass:
        channels = [
            sections.add("components", f"{name}_channel_{n + 1}", _channel(group, n * group.bypass))
            for n in range(group.channels)
        ]
    else:
        keys = {"count": group.channels} | _channel(group, 0.0)
        channels = [sections.add("components", f"{name}_channel", keys)]
    modes = {m: [f"{each}.{m}" for each in channels] for m in _channel(group, 0.0)["modes"]}
    # As in Annex B, a vote that any one failure defeats takes no credit for common causes.
    for mode, members in modes.items() if group.hft else ():
        beta = group.beta_d if mode in ("detected", "not_switched_out") else group.beta
        sections.strike_together(f"{name}_{mode}", members, beta)
    block: Keys = {"need": group.need, "of": channels}
    if group.on_detection == "shutdown" and "detected" in modes:
        known = {"need": group.need, "of": modes["detected"]}
        running = {"fails_unless": sections.add("blocks", f"{name}_known_faults", known)}
        both = (("vote", block), ("plant_runs", running))
        block = {"fails_if_all": [sections.add("blocks", f"{name}_{n}", b) for n, b in both]}
    if "not_switched_out" in modes:
        pair = sections.add("blocks", f"{name}_pair", block)
        block = {"series": [pair, *modes["not_switched_out"]]}
    sections.add("blocks", name, block)


def _channel(group: Group, later: float) -> Keys:
    """Give a channel whose tests come `later` than the first channel's."""

    def test(interval: float) -> Keys:
        if group.testing == "staggered":
            return {"every": _time(interval), "stagger": True}
        return {"every": _time(interval)} | ({"first": _time(interval + later)} if later else {})

    def hidden(share: float, **keys: Any) -> Keys:
        return _rate(share * group.lambda_du) | {"coverage": 0, "mttr": _time(group.mrt), **keys}

    modes, proof = _detected_modes(group), test(group.test_interval)
    if group.partial_interval and group.partial_coverage:
        tests = [proof, test(group.partial_interval)]
        modes["found_by_partial_test"] = hidden(group.partial_coverage, inspection=tests)
    bypass = {"duration": _time(group.bypass), "offline": True} if group.bypass else {}
    share = group.test_coverage - group.partial_coverage
    modes["found_by_proof_test"] = hidden(share, inspection=proof | bypass)
    if (rest := 1 - group.test_coverage) and group.overhaul_interval:
        overhaul = {"every": _time(group.overhaul_interval)}
        modes["found_by_overhaul"] = hidden(rest, inspection=overhaul)
    elif rest:
        modes["never_found"] = _rate(rest * group.lambda_du)
    return {"modes": modes}


def _switched_out(group: Group) -> float:
    """Give the rate of failures for which the diagnostics take a channel out of the vote."""
    return group.switchover * group.lambda_dd + group.lambda_sd


def _detected_modes(group: Group) -> Keys:
    if group.on_detection == "trip" or (group.on_detection == "shutdown" and not group.hft):
        return {}
    rates = {
        "detected": _switched_out(group),
        "not_switched_out": (1 - group.switchover) * group.lambda_dd,
    }
    return {mode: _rate(r) | {"mttr": _time(group.mttr)} for mode, r in rates.items() if r}


def _add_spurious(sections: _Sections, group: Group) -> None:
    name = group.name
    rates = {"safe": group.lambda_s - group.lambda_sd}
    if group.on_detection != "repair" and _switched_out(group):
        rates["detected"] = _switched_out(group)
    modes = {mode: _rate(rate) for mode, rate in rates.items()}
    keys = {"count": group.channels, "mttr": _time(group.mttr), "modes": modes}
    channel = sections.add("components", f"{name}_channel", keys)
    for mode in modes if group.channels > 1 else ():
        beta = group.beta_s if mode == "safe" else group.beta_d
        sections.strike_together(f"{name}_{mode}", [f"{channel}.{mode}"], beta)
    # It trips once `need` channels vote to.
    block: Keys = {"need": group.hft + 1, "of": [channel]}
    if group.on_detection == "shutdown" and "detected" in modes:
        vote = block | {"of": [f"{channel}.safe"]}
        both = (
            ("vote", vote),
            ("known_faults", {"need": group.need, "of": [f"{channel}.detected"]}),
        )
        block = {"series": [sections.add("blocks", f"{name}_{n}", keys) for n, keys in both]}
    sections.add("blocks", name, block)
