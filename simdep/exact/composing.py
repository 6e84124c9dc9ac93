"""A node's course and long run, put together from those of its independent parts."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

import numpy as np

from analytic.diagrams import Course
from analytic.lifetimes import PrecisionError
from analytic.lifetimes.quadrature import Array
from analytic.renewal import refined
from simdep.exact.answer import Answer
from simdep.exact.parts import Need, Part, Process
from simdep.exact.parts.process import CLOSED_FORM
from simdep.exact.refusal import NoExactMethod
from simdep.exact.splitting import Split

_Result = TypeVar("_Result")


class Parts:
    """Independent parts, each with the method that is chosen for one need."""

    def __init__(self, parts: Iterable[Part], need: Need) -> None:
        self.parts, self.need = list(parts), need
        self.processes: dict[Part, Process] = {}
        for part in dict.fromkeys(self.parts):
            with self._blaming(part):
                self.processes[part] = part.process(need)
        if need is Need.COURSE and len(names := self.having(lambda p: p.blurs_set_times)) > 1:
            raise NoExactMethod(f'the fixed times of "{names[0]}" keep it in step with other units')

    def ask(self, question: Callable[[Process], _Result]) -> list[_Result]:
        """Put a question to each part, once for all that are alike."""
        replies = {}
        for part, process in self.processes.items():
            with self._blaming(part):
                replies[part] = question(process)
        return [replies[part] for part in self.parts]

    @contextmanager
    def _blaming(self, part: Part) -> Iterator[None]:
        try:
            yield
        except NoExactMethod as refusal:
            if part.resolution is not None:
                raise
            raise NoExactMethod(part.obstacle(self.need)) from refusal
        except PrecisionError as error:
            raise NoExactMethod(f'for "{part.plan.units[0].component}", {error}') from error

    def having(self, trait: Callable[[Process], bool]) -> list[str]:
        """Name the first unit of each part that has a trait."""
        pairs = zip(self.parts, self.ask(trait), strict=True)
        return [part.plan.units[0].component for part, has_it in pairs if has_it]

    @property
    def are_chains(self) -> bool:
        return all(process.is_chain for process in self.processes.values())

    def landmarks(self, end: float) -> Array:
        marks = {id(marks): marks for marks in self.ask(lambda process: process.landmarks(end))}
        found = np.unique(np.concatenate([np.empty(0), *marks.values()]))
        # Many parts in series move far sooner than any one of them.
        return np.append(found, found[found > 0][:1] / len(self.parts))

    def settled(self, compute: Callable[[int], float]) -> float:
        """Work out a value, at a fineness that gives six digits if any part needs one."""
        if any(process.is_refined for process in self.processes.values()):
            return float(refined(compute))
        return compute(0)

    def check_averages(self) -> None:
        """Refuse where the long-run average of a product is not the product of the averages."""
        swinging = self.having(lambda process: process.is_periodic())
        # Parts that are never down for any time do not alter what the others cause.
        if len(swinging) > 1 and self.having(lambda p: p.is_periodic() and not p.is_never_down):
            names = " and ".join(f'"{name}"' for name in dict.fromkeys(swinging[:2]))
            raise NoExactMethod(
                f"the fixed times of {names} keep units in step, so their long-run averages"
                " cannot be multiplied"
            )

    def method(self, joined_by: str) -> str:
        methods = list(dict.fromkeys(p.method_for(self.need) for p in self.processes.values()))
        if len(self.parts) == 1:
            return methods[0]
        return f"{joined_by} {len(self.parts):,} independent parts: {'; '.join(methods)}"


class Composition(Parts):
    """The parts of a node, and the fault tree that joins them."""

    def __init__(self, split: Split, need: Need) -> None:
        super().__init__(split.parts, need)
        self.tree = split.tree

    def join(self, question: Callable[[Process], Course], *, flows: bool = False) -> Course:
        if flows:
            return self.tree.course(self.ask(question))
        return self.tree.course(self.ask(lambda process: Course(question(process).states)))

    def course(self, times: Array, fineness: int, *, flows: bool = False) -> Course:
        return self.join(lambda process: process.course(times, fineness), flows=flows)

    def survival(self, times: Array, fineness: int) -> Course:
        """Give the first failure, if each part is either in series or stays down."""
        return self.join(lambda process: process.survival(times, fineness))

    def check_flows(self) -> None:
        """Refuse where the node's failures are not the sum of those that each part causes."""
        for name in self.having(lambda process: not process.has_flows):
            raise NoExactMethod(f'the rates at which "{name}" moves between states are not known')
        if not self.tree.is_coherent:
            for name in self.having(lambda process: process.is_planned):
                raise NoExactMethod(f'planned work on "{name}" acts through "fails_unless"')

    def answer(self, value: float) -> Answer:
        methods = {process.method_for(self.need) for process in self.processes.values()}
        if not self.tree.is_series_parallel:
            return Answer(value, self.method("decision diagram over"))
        return Answer(value, CLOSED_FORM if methods == {CLOSED_FORM} else self.method("product of"))
