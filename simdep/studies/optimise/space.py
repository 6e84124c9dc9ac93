"""The settings that a search may try, as a lattice."""

import copy
import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from simdep.model import Model, ModelError
from simdep.model.quantities import Raw
from simdep.plan.tables import Plan
from simdep.studies import variables
from simdep.studies.variables import Variable

Place = tuple[int, ...]
"""For each variable, the number of one of its values."""

NEVER = "never"
_ALL_TRIED = 200  # up to so many settings, every one is tried
_FIRST_GRID = 120
_MOST_LEVELS = 17


@dataclass(frozen=True, eq=False)
class Design:
    place: Place
    settings: Mapping[str, Raw]
    plan: Plan

    @property
    def label(self) -> str:
        return variables.label(self.settings)


class Space:
    """With `never`, the work that this variable times is left out. Its value there is any other."""

    def __init__(
        self, model: Model, varied: Sequence[Variable], never: Mapping[str, Raw] | None = None
    ) -> None:
        self.model, self._never = model, never
        self.variables = [self._in_order(each) for each in varied]
        self.ordered = [self._is_numeric(each) for each in varied]
        self.refusals: dict[Place, ModelError] = {}
        self._designs: dict[Place, Design] = {}
        self.levels = self._levels()
        self.grid = self.designs(list(itertools.product(*self.levels)))
        if not never:
            self._check_ends()

    def designs(self, places: Sequence[Place]) -> list[Design]:
        """Give those that the model accepts."""
        for place in places:
            if place not in self._designs and place not in self.refusals:
                settings = {v.name: v.values[n] for v, n in zip(self.variables, place, strict=True)}
                try:
                    plan = variables.plan_with(self.model, settings)
                    if self._never:
                        other = variables.plan_with(self.model, {**settings, **self._never})
                        plan = _without_timed_work(plan, other)
                        settings |= dict.fromkeys(self._never, NEVER)
                    self._designs[place] = Design(place, settings, plan)
                except ModelError as error:
                    self.refusals[place] = error
        return [self._designs[place] for place in places if place in self._designs]

    def with_model(self, model: Model) -> "Space":
        """Give the same settings of another model, with none of them laid out yet."""
        other = copy.copy(self)
        other.model, other.refusals, other._designs, other.grid = model, {}, {}, []
        return other

    def family(self, place: Place) -> Place:
        """Give what a place shares with those that differ only in continuous variables."""
        return tuple(n for n, v in zip(place, self.variables, strict=True) if not v.continuous)

    def stride(self, axis: int) -> int:
        """Give the least step of the first grid."""
        return min((b - a for a, b in itertools.pairwise(self.levels[axis])), default=1)

    def without_timed_work(self, design: Design) -> Iterator[tuple["Space", Design]]:
        """For each variable that times preventive work, give the space and a design without it."""
        for axis, variable in enumerate(self.variables):
            own, name = design.place[axis], variable.name
            others = (moved(design.place, axis, n) for n in self.levels[axis] if n != own)
            other = next((each for place in others for each in self.designs([place])), None)
            if other and _without_timed_work(design.plan, other.plan) != design.plan:
                varied = list(self.variables)
                varied[axis] = Variable(name, [variable.values[own]])
                rest = Space(self.model, varied, {name: other.settings[name]})
                yield rest, rest.designs([moved(design.place, axis, 0)])[0]

    def _is_numeric(self, variable: Variable) -> bool:
        numbers = (variables.number_of(self.model, value) for value in variable.values)
        return variable.is_range or not any(isinstance(each, str | bool) for each in numbers)

    def _in_order(self, variable: Variable) -> Variable:
        if variable.is_range or not self._is_numeric(variable):
            return variable
        values = sorted(variable.values, key=lambda raw: variables.number_of(self.model, raw))
        return replace(variable, values=values)

    def _levels(self) -> list[list[int]]:
        """Choose the values of the first grid, thinning the ranges until it is small enough."""
        sizes = [len(each.values) for each in self.variables]
        counts = list(sizes)
        if math.prod(sizes) > _ALL_TRIED:
            axes = [axis for axis, ordered in enumerate(self.ordered) if ordered]
            counts = [min(n, _MOST_LEVELS) if a in axes else n for a, n in enumerate(sizes)]
            while math.prod(counts) > _FIRST_GRID and any(counts[axis] > 2 for axis in axes):
                counts[max(axes, key=counts.__getitem__)] -= 1
        if math.prod(counts) > variables.MOST_VALUES:
            raise ModelError("these are too many to search together. Vary fewer.", "vary")
        return [_spaced(each, count) for each, count in zip(self.variables, counts, strict=True)]

    def _check_ends(self) -> None:
        """Refuse a value that goes with no others. A continuous range may start at 0 even so."""
        for place, error in self.refusals.items():
            for axis, variable in enumerate(self.variables):
                value = variables.number_of(self.model, variable.values[place[axis]])
                accepted = any(design.place[axis] == place[axis] for design in self.grid)
                if not self.grid or not (accepted or (variable.continuous and value == 0)):
                    raise error


def _spaced(variable: Variable, count: int) -> list[int]:
    """Number some values, with both ends. Whole ones lie closer where one more counts for more."""
    last, shares = len(variable.values) - 1, [n / max(count - 1, 1) for n in range(count)]
    if not isinstance(variable.values, range):
        return [round(share * last) for share in shares]
    first, spare = max(variable.values[0], 0) + 1, last - (count - 1)
    return [n + round(first * ((1 + spare / first) ** share - 1)) for n, share in enumerate(shares)]


def moved(place: Place, axis: int, number: int) -> Place:
    return (*place[:axis], number, *place[axis + 1 :])


def _without_timed_work(plan: Plan, other: Plan) -> Plan:
    """Remove the preventive tasks whose intervals are different in another plan."""
    if [len(unit.tasks) for unit in plan.units] != [len(unit.tasks) for unit in other.units]:
        return plan
    units = []
    for unit, twin in zip(plan.units, other.units, strict=True):
        pairs = zip(unit.tasks, twin.tasks, strict=True)
        kept = (task for task, same in pairs if not task.preventive or task.every == same.every)
        units.append(replace(unit, tasks=tuple(kept)))
    return replace(plan, units=tuple(units))
