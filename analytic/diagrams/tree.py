"""A fault tree, and its probability and frequency."""

from collections.abc import Sequence

from analytic.diagrams.course import Course
from analytic.diagrams.diagram import Diagram
from analytic.diagrams.gates import AtLeast, Event, Gate, Not
from analytic.diagrams.modules import Splitter
from analytic.diagrams.voting import vote


class FaultTree:
    """Gates over independent variables. The last gate is the top event.

    A variable has two states, or more if its events name more: the modes of a unit, say.
    """

    def __init__(self, gates: Sequence[Gate], *, sizes: Sequence[int] | None = None) -> None:
        """`sizes` gives the number of states of each variable, where the events do not show it."""
        self.sizes = tuple(_sizes_shown(gates) if sizes is None else sizes)
        _check(gates, self.sizes)
        self.is_coherent = not any(isinstance(gate, Not) for gate in gates)
        self.modules = Splitter(gates, self.sizes).modules

    @property
    def is_series_parallel(self) -> bool:
        """Whether it is made of AND, OR and voting gates, with nothing repeated."""
        return not any(isinstance(module.rule, Diagram) for module in self.modules)

    def course(self, variables: Sequence[Course]) -> Course:
        """Give the top event's probability, and its frequency if the variables have flows.

        The frequency needs variables that never move at the same instant. Variables that are
        given the very same course are worked out together, which is quicker.
        """
        return self.slots(variables)[-1]

    def slots(self, variables: Sequence[Course]) -> list[Course]:
        """Give the courses of the variables, followed by those of the modules."""
        if [len(course.states) for course in variables] != list(self.sizes):
            raise ValueError("give one course for each variable, with a row for each state")
        courses = list(variables)
        known: dict[tuple[object, ...], Course] = {}
        for module in self.modules:
            inputs, rule = [courses[slot] for slot in module.inputs], module.rule
            if (key := (rule, *inputs)) not in known:
                known[key] = (
                    rule.course(inputs) if isinstance(rule, Diagram) else vote(rule, inputs)
                )
            courses.append(known[key])
        return courses


def _sizes_shown(gates: Sequence[Gate]) -> list[int]:
    events = [gate for gate in gates if isinstance(gate, Event)]
    sizes = [2] * (1 + max((event.variable for event in events), default=0))
    for event in events:
        sizes[event.variable] = max(sizes[event.variable], 1 + max(event.states, default=0))
    return sizes


def _check(gates: Sequence[Gate], sizes: Sequence[int]) -> None:
    if not gates or not (isinstance(gates[-1], Event) or gates[-1].inputs):
        raise ValueError("the top gate must depend on an event")
    for index, gate in enumerate(gates):
        if not all(0 <= earlier < index for earlier in gate.inputs):
            raise ValueError(f"gate {index} must take its inputs from earlier gates")
        if isinstance(gate, AtLeast) and not 1 <= gate.count <= len(gate.inputs):
            raise ValueError(f"gate {index} must need from one to all of its inputs")
        if isinstance(gate, Event):
            size = sizes[gate.variable] if 0 <= gate.variable < len(sizes) else 0
            if not gate.states or not all(0 < state < size for state in gate.states):
                raise ValueError(f"gate {index} must name states of its variable, other than 0")
