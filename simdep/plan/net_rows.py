"""The transitions of a Petri net as data, which all its copies share."""

from dataclasses import dataclass
from enum import IntEnum, auto
from typing import Annotated, NamedTuple

from simdep.plan.laws import Law

InNet = Annotated[int, None]  # a number that refers to no table of the plan


class Operator(IntEnum):
    """Truth counts as 1 or 0. What has no value, such as 1/0, is NaN and makes the whole so."""

    NUMBER = auto()
    PLACE = auto()
    # Of one operand:
    NOT = auto()
    FLOOR = auto()
    # Of two:
    ADD = auto()
    SUBTRACT = auto()
    MULTIPLY = auto()
    DIVIDE = auto()
    POWER = auto()
    MIN = auto()
    MAX = auto()
    LESS = auto()
    AT_MOST = auto()
    EQUAL = auto()
    AND = auto()  # 0 if either is, whatever the other
    OR = auto()  # 1 if either is true, whatever the other


NEARLY = 1e-13
"""Numbers that differ by less than this share are equal, as 0.1 * 3 and 0.3 are on paper."""


class Instruction(NamedTuple):
    operator: Operator
    number: float = 0.0
    place: InNet = 0  # after the net's own places come the nodes that it reads, each 1 while up


Expression = tuple[Instruction, ...]
"""In postfix order. A constant is one instruction."""


def constant(number: float) -> Expression:
    return (Instruction(Operator.NUMBER, number),)


ONE = constant(1.0)


def constant_of(expression: Expression) -> float | None:
    first, *others = expression
    return first.number if first.operator is Operator.NUMBER and not others else None


def places_in(*expressions: Expression) -> set[int]:
    steps = (step for expression in expressions for step in expression)
    return {step.place for step in steps if step.operator is Operator.PLACE}


class NetArc(NamedTuple):
    place: InNet
    tokens: Expression


@dataclass(frozen=True, slots=True, kw_only=True)
class NetTransition:
    """Exponential if it is timed and has no `after`."""

    name: str
    takes: tuple[NetArc, ...] = ()
    gives: tuple[NetArc, ...] = ()
    unless: tuple[NetArc, ...] = ()
    sets: tuple[NetArc, ...] = ()
    guard: Expression = ONE
    priority: InNet = 0  # 0 if it is timed; else the lowest goes first
    rate: Expression = ONE  # or the weight of an immediate transition
    servers: Expression = ONE  # infinite for all
    after: Law | None = None  # never exponential
    resumes: bool = False

    @property
    def reads(self) -> set[int]:
        """The places that tell whether it is enabled, and at what rate."""
        arcs = (*self.takes, *self.unless)
        formulas = (self.guard, self.rate, self.servers, *(arc.tokens for arc in arcs))
        return {arc.place for arc in arcs} | places_in(*formulas)


MOST_TOKENS = 2.0**31 - 1
