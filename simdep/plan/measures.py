"""The measures that can be asked for, and what each name means."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, auto

from simdep.model.errors import ModelError, suggest
from simdep.plan.tables import Plan


class Span(Enum):
    """The stretch of time that a measure looks at."""

    MISSION = auto()  # from 0 to the horizon
    LONG_RUN = auto()
    FIRST_FAILURE = auto()


class Subject(Enum):
    NODE = "node"
    CREW = "crew"
    STOCK = "stock"


@dataclass(frozen=True, slots=True)
class Definition:
    span: Span
    time_power: int = 0  # 1 for a duration, -1 for a rate
    share: bool = False  # a probability or a share of time
    of: Subject = Subject.NODE


DEFINITIONS = {
    "availability": Definition(Span.MISSION, share=True),
    "unavailability": Definition(Span.MISSION, share=True),
    "point_availability": Definition(Span.MISSION, share=True),
    "point_unavailability": Definition(Span.MISSION, share=True),
    "reliability": Definition(Span.MISSION, share=True),
    "unreliability": Definition(Span.MISSION, share=True),
    "failures": Definition(Span.MISSION),
    "outages": Definition(Span.MISSION),
    "downtime": Definition(Span.MISSION, time_power=1),
    "production": Definition(Span.MISSION, share=True),
    "cost": Definition(Span.MISSION),
    "mttf": Definition(Span.FIRST_FAILURE, time_power=1),
    "steady_availability": Definition(Span.LONG_RUN, share=True),
    "steady_unavailability": Definition(Span.LONG_RUN, share=True),
    "steady_failure_rate": Definition(Span.LONG_RUN, time_power=-1),
    "steady_production": Definition(Span.LONG_RUN, share=True),
    "steady_cost_rate": Definition(Span.LONG_RUN, time_power=-1),
    "mtbf": Definition(Span.LONG_RUN, time_power=1),
    "mdt": Definition(Span.LONG_RUN, time_power=1),
    "utilisation": Definition(Span.MISSION, share=True, of=Subject.CREW),
    "steady_utilisation": Definition(Span.LONG_RUN, share=True, of=Subject.CREW),
    "wait": Definition(Span.MISSION, time_power=1, of=Subject.CREW),
    "steady_wait": Definition(Span.LONG_RUN, time_power=1, of=Subject.CREW),
    "fill_rate": Definition(Span.MISSION, share=True, of=Subject.STOCK),
    "steady_fill_rate": Definition(Span.LONG_RUN, share=True, of=Subject.STOCK),
}
COMPLEMENTS = {
    "availability": "unavailability",
    "point_availability": "point_unavailability",
    "steady_availability": "steady_unavailability",
    "reliability": "unreliability",
}
COMPLEMENTS |= {down: up for up, down in COMPLEMENTS.items()}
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


@dataclass(frozen=True, slots=True)
class Measure:
    name: str  # as it was asked for
    quantity: str  # a key of DEFINITIONS
    subject: int  # a node, a crew or a stock

    @property
    def definition(self) -> Definition:
        return DEFINITIONS[self.quantity]

    def in_time_unit(self, value: float, plan: Plan) -> float:
        """Convert a value of this measure from ticks to the model's unit."""
        return value / plan.ticks**self.definition.time_power

    def unit(self, plan: Plan) -> str:
        return {0: "", 1: plan.time_unit, -1: f"/{plan.time_unit}"}[self.definition.time_power]


def usual_measures(plan: Plan) -> list[str]:
    """Name what is reported when the user asks for nothing."""
    if plan.measures:
        return list(plan.measures)
    names = list(USUAL)
    if plan.demand is not None:
        names.append("steady_production" if plan.horizon is None else "production")
    if plan.has_costs:
        names.append("steady_cost_rate" if plan.horizon is None else "cost")
    timeless = plan.horizon is None
    return [name for name in names if not (timeless and DEFINITIONS[name].span is Span.MISSION)]


def read_names(given: Iterable[str]) -> list[str]:
    """Read the option `measures`: one name, or several, of which each is kept once."""
    names = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not names or not all(isinstance(name, str) for name in names):
        raise ModelError('must be a list of names, such as ["availability"].', "measures")
    return list(dict.fromkeys(names))


def parse_measure(name: str, plan: Plan) -> Measure:
    """Read `MEASURE`, `NODE:MEASURE`, `CREW:MEASURE` or `STOCK:MEASURE`."""
    subject, _, quantity = (part.strip() for part in name.rpartition(":"))
    if quantity not in DEFINITIONS:
        node, dot, last = quantity.rpartition(".")
        if dot and last in DEFINITIONS:
            raise ModelError(f'there is no measure "{quantity}". Did you mean "{node}:{last}"?')
        raise ModelError(f'there is no measure "{quantity}". {suggest(quantity, DEFINITIONS)}')
    definition = DEFINITIONS[quantity]
    if definition.span is Span.MISSION and plan.horizon is None:
        raise ModelError(f'"{name}" needs a horizon. Add "horizon" to the model, or use --horizon.')
    if quantity.endswith("production") and plan.demand is None:
        raise ModelError(f'"{name}" is a share of the demand. Add "demand" to the model.')
    if definition.of is not Subject.NODE:
        return Measure(name, quantity, _find_resource(subject, quantity, plan))
    return Measure(name, quantity, find_node(subject, plan) if subject else plan.system)


def find_node(name: str, plan: Plan) -> int:
    """Find a node by its full name. The number of a count of one may be left out."""
    names = [node.name for node in plan.nodes]
    if name in names:
        return names.index(name)
    matches = [i for i, full in enumerate(names) if _stands_for(name, full)]
    if len(matches) == 1:
        return matches[0]
    if matches:
        raise ModelError(
            f'"{name}" stands for {len(matches)} nodes. Name one, such as "{names[matches[0]]}".'
        )
    raise ModelError(f'there is no node "{name}". {suggest(name, names)}')


def _stands_for(name: str, full: str) -> bool:
    wanted = name.split(".")
    for part in full.split("."):
        if wanted and part == wanted[0]:
            del wanted[0]
        elif not part.isdecimal():
            return False
    return not wanted


def _find_resource(name: str, quantity: str, plan: Plan) -> int:
    kind = DEFINITIONS[quantity].of.value
    names = [row.name for row in (plan.crews if kind == "crew" else plan.stocks)]
    if name in names:
        return names.index(name)
    if not names:
        raise ModelError(f'"{quantity}" is a measure of a {kind}. Add one under "{kind}s".')
    if not name:
        raise ModelError(f'"{quantity}" is a measure of a {kind}. Write "{names[0]}:{quantity}".')
    raise ModelError(f'there is no {kind} "{name}". {suggest(name, names)}')
