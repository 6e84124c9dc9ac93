"""The measures at every combination of some parameters' values."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any, Unpack

from simdep.model import Model, ModelError
from simdep.model.quantities import Raw
from simdep.plan.lowering import lower
from simdep.plan.tables import Plan
from simdep.studies import variables
from simdep.studies.budget import Budget, StudyOptions
from simdep.studies.figures import Figure, Study
from simdep.studies.trial import measure_each


@dataclass(frozen=True, kw_only=True)
class Point:
    """One combination. `parameters` are numbers in the model's time unit, or words."""

    parameters: Mapping[str, Raw]
    measures: Mapping[str, Figure]
    _written: Mapping[str, Raw] = field(repr=False)


@dataclass(frozen=True, kw_only=True, eq=False)
class Sweep(Study):
    """A grid of `points`, in which the last parameter changes fastest."""

    points: tuple[Point, ...]
    parameter_units: Mapping[str, str]

    def _rows(self) -> list[dict[str, Any]]:
        return [
            variables.columns(point.parameters, {"measure": name} | asdict(figure))
            for point in self.points
            for name, figure in point.measures.items()
        ]


def sweep(model: Model, vary: variables.Vary, **options: Unpack[StudyOptions]) -> Sweep:
    """Measure a model at every combination of values, as in `{"fitters": "1..4"}`."""
    budget, plan = Budget(**options), lower(model)
    varied = variables.read_variables(model, vary, variables.Range.coarse)
    if (count := math.prod(len(each.values) for each in varied)) > variables.MOST_VALUES:
        most = variables.MOST_VALUES
        message = (
            f'this makes {count:,} points; the most is {most:,}. Give a step, as in "0..90:10".'
        )
        raise ModelError(message, "vary")
    settings = [
        dict(zip(vary, values, strict=True))
        for values in itertools.product(*(each.values for each in varied))
    ]
    plans = [variables.plan_with(model, each) for each in settings]
    names = budget.names(plans[-1])
    labels = list(map(variables.label, settings))
    figures, cautions = measure_each(budget, plans, names, labels, budget.options)
    points = tuple(
        Point(
            parameters={name: variables.number_of(model, raw) for name, raw in written.items()},
            measures=measures,
            _written=written,
        )
        for written, measures in zip(settings, figures, strict=True)
    )
    warnings = [*variables.cautions(model, varied), *_idle(settings, plans), *cautions]
    warnings += (warning for each in plans for warning in each.warnings)
    return Sweep(
        points=points,
        parameter_units=variables.units_of(model, varied),
        **budget.account(plan, names, warnings),
    )


def _idle(settings: Sequence[Mapping[str, Raw]], plans: Sequence[Plan]) -> Iterator[str]:
    for name in settings[0]:
        rests = [tuple(value for key, value in each.items() if key != name) for each in settings]
        if len(set(zip(rests, plans, strict=True))) == len(set(rests)) < len(settings):
            yield f'"{name}" changes nothing in the model. Is "${name}" used anywhere?'
