"""The measures that are asked for: from a name to a definition and its subjects."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from simdep.model.errors import ModelError, suggest
from simdep.plan.accounts import Amount, Subject
from simdep.plan.definitions import BY_VOLUME, DEFINITIONS, Definition, Per, Span, definition_of
from simdep.plan.net_rows import constant_of
from simdep.plan.tables import Plan

_MOST_PHASES = 20
USUAL = (
    "availability",
    "downtime",
    "failures",
    "reliability",
    "mttf",
    "steady_availability",
    "mtbf",
    "mdt",
)
_OF_NETS = (Subject.PLACE, Subject.TRANSITION)


@dataclass(frozen=True, slots=True)
class Measure:
    name: str  # as it was asked for
    quantity: str  # a key of DEFINITIONS
    about: int | tuple[int, ...]  # the index of its subject, or those of several copies
    by_volume: bool = False

    @property
    def definition(self) -> Definition:
        return (BY_VOLUME if self.by_volume else DEFINITIONS)[self.quantity]

    @property
    def subjects(self) -> tuple[int, ...]:
        return self.about if isinstance(self.about, tuple) else (self.about,)

    @property
    def subject(self) -> int:
        """The only subject, so that no method can pass one copy's value off as that of all."""
        (subject,) = self.subjects
        return subject

    @property
    def copies(self) -> list["Measure"]:
        """The same measure of each copy, if it is of several."""
        return [replace(self, about=n) for n in self.about] if isinstance(self.about, tuple) else []

    def holder(self, plan: Plan) -> tuple[Subject, int]:
        """Give its subject; for a place, a transition or a phase, the node that it belongs to."""
        if (kind := self.definition.of) in _OF_NETS:
            return Subject.NODE, getattr(plan, f"{kind.value}s")[self.subject].unit
        return (Subject.NODE, plan.system) if kind is Subject.PHASE else (kind, self.subject)

    def pool(self, values: Sequence[float]) -> float:
        """Put the values of the copies together."""
        return math.fsum(values) / (len(values) if self.definition.share else 1)

    def divisor(self, plan: Plan, time: float) -> float:
        """Give what the account of a stretch of time is divided by, unless by another account."""
        per = self.definition.per
        if per is Per.MEMBER_TIME:
            return time * plan.crews[self.subject].size
        return time if per is Per.TIME else 1.0

    def in_time_unit(self, value: float, plan: Plan) -> float:
        """Convert a value of this measure from ticks to the model's unit."""
        return value / plan.ticks**self.definition.time_power

    def unit(self, plan: Plan) -> str:
        if self.definition.account.amount is Amount.VOLUME:
            return f"flow·{plan.time_unit}"
        return {0: "", 1: plan.time_unit, -1: f"/{plan.time_unit}"}[self.definition.time_power]


def usual_measures(plan: Plan) -> list[str]:
    """Name what is reported when the user asks for nothing."""
    if plan.measures:
        return list(plan.measures)
    names = list(USUAL)
    if plan.phases and plan.horizon is not None:  # a mission may well be flown only once
        names = [name for name in names if DEFINITIONS[name].span is Span.MISSION]
    net = plan.units[plan.system].net if plan.system < len(plan.units) else None
    if net and constant_of(net.down_if) == 0:  # it is never down, so its tokens are all it shows
        names = []
    if plan.demand is not None:
        names.append("steady_production" if plan.horizon is None else "production")
    if plan.demand_profile is not None:
        names += ["lost_volume", "shortfall_time"] if plan.horizon else ["steady_shortfall"]
    if plan.has_costs:
        names.append("steady_cost_rate" if plan.horizon is None else "cost")
    timeless = plan.horizon is None
    if names[:1] != [USUAL[0]]:
        tokens = "steady_tokens" if timeless else "tokens"
        names += (f"{place.name}:{tokens}" for place in plan.places if place.unit == plan.system)
    return [name for name in names if not (timeless and definition_of(name).span is Span.MISSION)]


def risks_by_phase(plan: Plan) -> list[str]:
    """Name the unreliability of each phase in which the system can fail, if those are few."""
    names = [f"{phase.name}:unreliability" for phase in plan.phases if phase.needs is not None]
    return names if plan.horizon is not None and 1 < len(names) <= _MOST_PHASES else []


def read_names(given: Iterable[str]) -> list[str]:
    """Read the option `measures`: one name, or several, of which each is kept once."""
    names = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not names or not all(isinstance(name, str) for name in names):
        raise ModelError('must be a list of names, such as ["availability"].', "measures")
    return list(dict.fromkeys(names))


def parse_measure(name: str, plan: Plan) -> Measure:
    """Read `MEASURE`, which is of the system, or `SUBJECT:MEASURE`."""
    subject, _, quantity = (part.strip() for part in name.rpartition(":"))
    known = [key for key in DEFINITIONS if ":" not in key]
    if quantity not in known:
        node, dot, last = quantity.rpartition(".")
        if dot and last in known:
            raise ModelError(f'there is no measure "{quantity}". Did you mean "{node}:{last}"?')
        raise ModelError(f'there is no measure "{quantity}". {suggest(quantity, known)}')
    for key, definition in DEFINITIONS.items():
        if key.endswith(f":{quantity}") and subject in definition.of.names(plan):
            quantity = key
    by_volume = quantity in BY_VOLUME and plan.demand_varies
    definition = (BY_VOLUME if by_volume else DEFINITIONS)[quantity]
    if definition.span is Span.MISSION and plan.horizon is None:
        raise ModelError(f'"{name}" needs a horizon. Add "horizon" to the model, or use --horizon.')
    if definition.account.of is Subject.PRODUCER and plan.demand is None:
        what = "a share of" if quantity in BY_VOLUME else "measured against"
        raise ModelError(f'"{name}" is {what} the demand. Add "demand" to the model.')
    kind, names = definition.of, definition.of.names(plan)
    if kind is Subject.NODE and subject in set(Subject.PHASE.names(plan)) - set(names):
        raise ModelError(
            f'"{subject}" is a phase, which has only "unreliability", "downtime" and "failures".'
        )
    if kind is Subject.NODE and not subject:
        return Measure(name, quantity, plan.system, by_volume)
    if not (names and subject):
        section = "blocks" if kind is Subject.BUFFER else f"{kind.value}s"
        way_out = f'Write "{names[0]}:{quantity}"' if names else f'Add one under "{section}"'
        if kind in _OF_NETS and not names:
            way_out = 'Add a component with "places" and "transitions"'
        raise ModelError(f'"{quantity}" is a measure of a {kind.value}. {way_out}.')
    first, *others = _find(subject, kind, names)
    if others and not definition.is_linear:
        raise ModelError(
            f'"{subject}" stands for {len(others) + 1} {kind.value}s, and "{quantity}" does not '
            f'add up over them. Name one, such as "{names[first]}".'
        )
    return Measure(name, quantity, (first, *others) if others else first, by_volume)


def find_node(name: str, plan: Plan) -> int:
    """Find a node by its full name. The number of a count of one may be left out."""
    first, *others = _find(name, Subject.NODE, Subject.NODE.names(plan))
    if others:
        raise ModelError(
            f'"{name}" stands for {len(others) + 1} nodes. '
            f'Name one, such as "{plan.nodes[first].name}".'
        )
    return first


def _find(name: str, kind: Subject, names: list[str]) -> list[int]:
    """Find what has a name, or else the copies that have it but for their numbers."""
    if name in names:
        return [names.index(name)]
    if matches := [index for index, full in enumerate(names) if _stands_for(name, full)]:
        return matches
    raise ModelError(f'there is no {kind.value} "{name}". {suggest(name, names)}')


def _stands_for(name: str, full: str) -> bool:
    wanted = name.split(".")
    for part in full.split("."):
        if wanted and part == wanted[0]:
            del wanted[0]
        elif not part.isdecimal():
            return False
    return not wanted
