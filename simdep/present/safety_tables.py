"""A SIL verification in words and tables, for the terminal, the notebook and the report."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from simdep.present.numbers import rough
from simdep.present.terminal.console import Grid
from simdep.studies.safety.design import YEAR, Group
from simdep.studies.safety.integrity import HIGHEST_SIL, band_limit
from simdep.studies.safety.result import WHOLE, Integrity, SilVerification

NO_CERTIFICATE = (
    "A band is not a certificate. These figures cover random hardware failures, at the rates "
    "given. A SIL also needs the fault tolerance, systematic capability and life cycle that "
    "IEC 61508 or IEC 61511 asks for, and an assessment."
)
_REASONS = {
    "approximation": (
        "Approximation",
        "The equations are of first order, count whole test intervals, and take a common cause "
        "to last until every channel is repaired.",
    ),
    "detection": (
        "Detection",
        "They take the plant to run on after a detected failure for PFDavg, and to shut down for "
        'PFH. Here both follow "on_detection".',
    ),
    "staggering": ("Staggering", "They test all channels at once."),
    "bypass": ("Bypass", "They leave out the time for which a channel is bypassed."),
    "overlap": ("Overlap", "They add the subsystems, and so count twice when two have failed."),
}
_OF_1OO2D = "For 1oo2D they also let a failed switch-over last far longer than the MTTR."
_OF_PFH = "They also leave out a detected failure that defeats a vote beside a hidden one."
_ON_DETECTION = {"repair": "run on", "shutdown": "shut down if defeated", "trip": "vote to trip"}


class Section(NamedTuple):
    title: str
    grid: Grid
    notes: Sequence[str] = ()


def figure(value: float) -> str:
    """Show three digits in the way of the standards: 4.32e-3."""
    return f"{value:.2e}".replace("e-0", "e-").replace("e+0", "e") if value else "0"


def band(sil: int) -> str:
    return f"SIL {sil}" if sil else "none"


def period(hours: float | None) -> str:
    for unit, length in (("y", YEAR), ("mo", YEAR / 12)):
        if hours and hours % length == 0:
            return f"{hours / length:.0f} {unit}"
    return "" if hours is None else f"{hours:,.6g} h"


def judged_by(found: SilVerification) -> str:
    return "PFDavg" if found.low_demand else "PFH"


def scope(found: SilVerification) -> str:
    mode = "Low demand" if found.low_demand else "High demand or continuous mode"
    return f"{mode}, over a mission time of {period(found.mission_time)}. All values are exact."


def target_words(found: SilVerification) -> str:
    assert found.target is not None
    limit = f"{judged_by(found)} below {figure(found.target)}{'' if found.low_demand else '/h'}"
    for sil in range(1, HIGHEST_SIL + 1):
        if found.target == band_limit(sil, low_demand=found.low_demand):
            return f"SIL {sil} ({limit})"
    return f"RRF {rough(1 / found.target)} ({limit})" if found.low_demand else limit


def verdict(found: SilVerification) -> str:
    whole = found.function
    value = figure(whole.pfd_avg) if found.low_demand else f"{figure(whole.pfh)}/h"
    place = f"in the band of SIL {whole.sil}" if whole.sil else "which reaches no SIL band"
    words = f"{judged_by(found)} is {value}, {place}."
    if found.meets_target is not None:
        words += f" It {'meets' if found.meets_target else 'misses'} the target of "
        words += f"{target_words(found)}."
    return words


def headline(found: SilVerification) -> list[tuple[str, str, str]]:
    """Give each figure's name, meaning and value."""
    whole = found.function
    allowed = f"{band(whole.sil_by_route_1h)}; {band(whole.sil_by_iec_61511)}"
    return [
        ("PFDavg", "Average probability of dangerous failure on demand", figure(whole.pfd_avg)),
        ("RRF", "Risk reduction factor, in low demand", rough(whole.rrf)),
        ("PFH", "Average frequency of dangerous failure, per hour", figure(whole.pfh)),
        ("SIL band", f"That of the {judged_by(found)}", band(whole.sil)),
        ("Architecture allows", "By IEC 61508-2, route 1H; by IEC 61511-1", allowed),
        ("Spurious trips", "Trips with no demand", _trips(whole)),
    ]


def _trips(each: Integrity) -> str:
    yearly = each.spurious_trip_rate * YEAR
    if not yearly:
        return "none"
    return f"{rough(yearly)} a year" if yearly >= 1 else f"1 in {rough(1 / yearly)} y"


def _rows(found: SilVerification) -> list[tuple[str, Group | None, Integrity]]:
    own = [(group.name, group, found.subsystems[group.name]) for group in found._design.groups]
    return [*own, (WHOLE, None, found.function)]


def by_subsystem(found: SilVerification) -> Section:
    def judged(each: Integrity) -> float:
        return each.pfd_avg if found.low_demand else each.pfh

    total = sum(map(judged, found.subsystems.values()))
    rows = [
        (
            *(name, group.voting if group else "", figure(each.pfd_avg), rough(each.rrf)),
            *(figure(each.pfh), f"{judged(each) / total:.1%}" if group and total else ""),
            *(band(each.sil), _trips(each)),
        )
        for name, group, each in _rows(found)
    ]
    headings = (
        "Subsystem",
        "Voting",
        "PFDavg",
        "RRF",
        "PFH (/h)",
        "Share",
        "Band",
        "Spurious trips",
    )
    return Section("By subsystem", Grid(headings, rows, "llrrrrlr"))


def architecture(found: SilVerification) -> Section:
    rows = [
        (
            *(name, group.type if group else "", str(each.hft), _sff(each.sff) if group else ""),
            *(band(each.sil_by_route_1h), band(each.sil_by_iec_61511)),
        )
        for name, group, each in _rows(found)
    ]
    note = (
        "The highest SIL that the hardware fault tolerance (HFT) allows: with the safe failure "
        "fraction (SFF) by route 1H of IEC 61508-2, or by IEC 61511-1, which sets conditions on "
        "the devices and their data."
    )
    headings = ("Subsystem", "Type", "HFT", "SFF", "Route 1H", "IEC 61511")
    return Section("Architectural constraints", Grid(headings, rows, "llrrll"), [note])


def _sff(share: float) -> str:
    """Round down, since 89.96% has not reached the step at 90%."""
    return f"{int(round(1000 * share, 6)) / 10:.1f}%"


def comparison(found: SilVerification, key: str) -> Section:
    """Lead from the simplified equations to the exact "pfd_avg" or "pfh"."""
    listed = [(name, each, getattr(each, f"{key}_gap")) for name, _, each in _rows(found)]
    reasons = [reason for reason in _REASONS if any(gap[reason] for _, _, gap in listed)]
    rows = []
    for name, each, gap in listed:
        simplified, exact = getattr(each, f"simplified_{key}"), getattr(each, key)
        steps = (_change(gap[reason], simplified) for reason in reasons)
        rows.append((name, figure(simplified), *steps, figure(exact)))
    notes = ["Each step is a share of the Annex B value."]
    notes += (": ".join(_REASONS[reason]) for reason in reasons)
    if key == "pfh" and any(group.hft and group.lambda_dd for group in found._design.groups):
        notes.insert(2, _OF_PFH)
    elif key == "pfd_avg" and any(group.is_1oo2d for group in found._design.groups):
        notes.insert(2, _OF_1OO2D)
    headings = ("Subsystem", "Annex B", *(_REASONS[reason][0] for reason in reasons), "Exact")
    title = f"{'PFH' if key == 'pfh' else 'PFDavg'} beside the simplified equations of IEC 61508-6"
    return Section(title, Grid(headings, rows, "l" + "r" * (len(headings) - 1)), notes)


def _change(step: float, base: float) -> str:
    if not (step and base):
        return figure(step) if step else ""
    return f"{step / base:+,.1%}" if abs(step / base) >= 5e-4 else "0.0%"


def intervals(found: SilVerification) -> Iterator[Section]:
    if found.target is None:
        return

    def longest(hours: float | None) -> str:
        if hours is None:
            return "none is enough"
        return "the mission time" if hours >= found.mission_time else period(hours)

    rows = [
        (
            name if group else "All at one interval",
            period(group.test_interval) if group else "",
            longest(each.longest_test_interval),
        )
        for name, group, each in _rows(found)
    ]
    title = f"Longest proof-test interval that keeps {target_words(found)}"
    note = "In whole months, with no margin. Each holds while the others stay as they are."
    yield Section(title, Grid(("Subsystem", "Now", "Longest"), rows, "lrr"), [note])


def inputs(found: SilVerification) -> Section:
    """Give the data that the figures rest on, with the defaults filled in."""

    def percent(share: float) -> str:
        return f"{100 * share:.6g}%"

    def fit(rate: float) -> str:
        return f"{1e9 * rate:,.6g}"

    lines: dict[str, Callable[[Group], object]] = {
        "Voting": lambda g: g.voting,
        "λDU (FIT)": lambda g: fit(g.lambda_du),
        "λDD (FIT)": lambda g: fit(g.lambda_dd),
        "λS (FIT)": lambda g: fit(g.lambda_s),
        "λSD (FIT); K": lambda g: g.is_1oo2d and f"{fit(g.lambda_sd)}; {percent(g.switchover)}",
        "β; βD; βS": lambda g: (
            g.channels > 1 and "; ".join(map(percent, (g.beta, g.beta_d, g.beta_s)))
        ),
        "MTTR; MRT": lambda g: f"{period(g.mttr)}; {period(g.mrt)}",
        "On a detected failure": lambda g: g.lambda_dd and _ON_DETECTION[g.on_detection],
        "Proof test; coverage": lambda g: f"{period(g.test_interval)}; {percent(g.test_coverage)}",
        "Partial test; coverage": lambda g: (
            g.partial_interval and f"{period(g.partial_interval)}; {percent(g.partial_coverage)}"
        ),
        "Overhaul": lambda g: period(g.overhaul_interval),
        "Channels tested": lambda g: g.channels > 1 and g.testing.replace("_", " "),
        "Bypass for each test": lambda g: g.bypass and period(g.bypass),
    }
    groups = found._design.groups
    rows = [(label, *(str(cell(group) or "") for group in groups)) for label, cell in lines.items()]
    headings = ("For each channel", *(group.name for group in groups))
    return Section("", Grid(headings, [r for r in rows if any(r[1:])], "l" + "r" * len(groups)))


def sections(found: SilVerification) -> list[Section]:
    compared = comparison(found, "pfd_avg" if found.low_demand else "pfh")
    return [by_subsystem(found), architecture(found), compared, *intervals(found)]
