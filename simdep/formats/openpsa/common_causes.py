"""Common-cause groups, as one basic event for each set of members that can fail together."""

import itertools
import math

from simdep.formats.foreign import Translation
from simdep.formats.openpsa.definitions import Group
from simdep.formats.openpsa.elements import Element
from simdep.formats.openpsa.events import add_event
from simdep.formats.openpsa.expressions import Evaluator
from simdep.model import limits
from simdep.model.errors import quoted, suggest

_FIRST_LEVELS = {"beta-factor": 2, "MGL": 2, "alpha-factor": 1, "phi-factor": 1}


def add_group(group: Group, evaluator: Evaluator, out: Translation) -> None:
    """Make each member the OR of the events that fail it."""
    element, members = group.element, [out.names[name] for name in group.members]
    shares = _shares(element["model"], _factors(group, evaluator, out), len(members))
    shares = {size: share for size, share in shares.items() if share or size == 1}
    if sum(math.comb(len(members), size) for size in shares) > limits.COMMON_CAUSE_EVENTS:
        raise element.fault(
            f"stands for over {limits.COMMON_CAUSE_EVENTS:,} events. Give factors for fewer "
            "levels, or use a beta factor."
        )
    total = evaluator.value(element.only("distribution").arguments(1)[0], group.home)
    if isinstance(total, float) and not 0 <= total <= 1:
        raise element.only("distribution").fault(f"is {total:g}, which is not a probability.")
    causes: dict[str, list[str]] = {member: [] for member in members}
    for size, share in shares.items():
        for failed in itertools.combinations(members, size):
            name = out.fresh(_name(element["name"], failed, len(members)))
            if isinstance(total, float):
                add_event(name, share * total, element, out)
            else:
                parts = [out.fresh(f"{name}_share"), out.fresh(f"{name}_total")]
                add_event(parts[0], share, element, out)
                add_event(parts[1], total, element, out)
                out.add("blocks", name, {"fails_if_all": parts}, *element.place)
            for member in failed:
                causes[member].append(name)
    for member, names in causes.items():
        out.add("blocks", member, {"fails_if_any": names}, *element.place)
    if not isinstance(total, float):
        out.warn(
            f"each event of {quoted(element['name'])} has a share of the probability at any time, "
            'not of the rate: it is the AND of a "_share" and a "_total". So ask for '
            'unavailability. For failure counts or the MTTF, use "common_causes" with "beta".',
            *element.place,
        )


def _name(group: str, failed: tuple[str, ...], members: int) -> str:
    if len(failed) == 1:
        return f"{failed[0][:170]}_alone"
    return (group.replace(".", "_") if len(failed) == members else "+".join(failed))[:170]


def _factors(group: Group, evaluator: Evaluator, out: Translation) -> list[float]:
    """List the factors by their levels."""
    element, model, size = group.element, group.element["model"], len(group.members)
    if model not in _FIRST_LEVELS:
        raise element.fault(f"has no model {quoted(model)}. {suggest(model, _FIRST_LEVELS)}")
    holder = element.only("factors", "factor")
    given = holder.arguments() if holder.tag == "factors" else [holder]
    first = _FIRST_LEVELS[model]
    most = 1 if model == "beta-factor" else size - first + 1
    if len(given) > most:
        raise holder.fault(f"has {len(given)} factors, and {model} takes at most {most} here.")
    levels = [str(level) for level in range(first, first + len(given))]
    factors = {}
    for factor, usual in zip(given, levels, strict=True):
        level = factor.attributes.get("level", usual).strip()
        level = usual if model == "beta-factor" and level == str(size) else level
        if factor.tag != "factor" or level not in levels or level in factors:
            raise factor.fault(f"must be a factor with one of the levels {', '.join(levels)}.")
        factors[level] = _probability(factor, evaluator, group.home)
    total = math.fsum(factors.values())
    if first == 1 and not total:
        raise holder.fault("has only zeros. The factors should sum to 1.")
    if first == 1 and abs(total - 1) > 1e-3:
        out.warn(f"these factors sum to {total:g}, and not to 1.", *holder.place)
    return [factors[level] for level in levels]


def _probability(factor: Element, evaluator: Evaluator, home: str) -> float:
    value = evaluator.number(factor.arguments(1)[0], home)
    if not 0 <= value <= 1:
        raise factor.fault(f"is {value:g}, and must be from 0 to 1.")
    return value


def _shares(model: str, factors: list[float], members: int) -> dict[int, float]:
    """Give by size the probability of one set of members, as a share of a member's total."""
    if model == "beta-factor":
        return {1: 1 - factors[0], members: factors[0]}
    if model == "phi-factor":
        return dict(enumerate(factors, 1))
    if model == "MGL":
        parts = [math.prod(factors[:n]) * (1 - factor) for n, factor in enumerate([*factors, 0])]
    else:  # for tests that are not staggered
        weights = [size * factor for size, factor in enumerate(factors, 1)]
        parts = [weight / math.fsum(weights) for weight in weights]
    return {n + 1: part * (1 / math.comb(members - 1, n)) for n, part in enumerate(parts)}
