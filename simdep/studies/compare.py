"""Paired differences between designs."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any, Unpack

from simdep.model import Model, ModelError
from simdep.model.errors import under
from simdep.plan.accounts import Account
from simdep.plan.definitions import Span, definition_of
from simdep.plan.lowering import lower
from simdep.plan.measures import parse_measure
from simdep.plan.tables import Plan
from simdep.studies.budget import Budget, StudyOptions
from simdep.studies.figures import Change, Figure, Study, more_is_better
from simdep.studies.trial import Trial
from simdep.studies.variables import label


@dataclass(frozen=True, kw_only=True)
class Difference(Change):
    # "better", "worse", "same" or "cannot tell"; for a utilisation, "higher" or "lower"
    verdict: str


@dataclass(frozen=True, kw_only=True)
class Alternative:
    name: str
    measures: Mapping[str, Difference]


@dataclass(frozen=True, kw_only=True, eq=False)
class Differences(Study):
    """The measures of the first design, named `reference`, and each other's less those."""

    reference: str
    baseline: Mapping[str, Figure]
    alternatives: tuple[Alternative, ...]

    def __getitem__(self, name: str) -> Mapping[str, Difference]:
        return {each.name: each.measures for each in self.alternatives}[name]

    def _rows(self) -> list[dict[str, Any]]:
        return [
            {"alternative": each.name, "measure": name, "baseline": self.baseline[name].estimate}
            | asdict(difference)
            for each in self.alternatives
            for name, difference in each.measures.items()
        ]


def compare(
    *models: Model, names: Sequence[str] | None = None, **options: Unpack[StudyOptions]
) -> Differences:
    """Give how each model differs from the first, on common random numbers."""
    if len(models) < 2:
        raise ModelError("give at least two designs to compare.")
    budget, own = Budget(**options), [lower(model) for model in models]
    labels = _labels(models, names)
    # A plan keeps its times in ticks, so this changes only the unit of its results.
    plans = [replace(plan, time_unit=own[0].time_unit, ticks=own[0].ticks) for plan in own]
    measures = budget.asked or _in_common(budget, plans)
    for name, plan in zip(labels, plans, strict=True):
        with under(name):
            spans = {parse_measure(each, plan).definition.span for each in measures}
    trial = Trial(budget, plans, measures)
    alternatives = tuple(
        Alternative(name=name, measures={m: _judged(m, trial.change(m, n)) for m in measures})
        for n, name in enumerate(labels)
        if n
    )
    warnings = [*(warning for plan in plans for warning in plan.warnings), *trial.warnings(labels)]
    if Span.MISSION in spans and len({plan.horizon for plan in plans}) > 1:
        warnings.append("the designs have different horizons. Give them one with --horizon.")
    title = " and ".join(dict.fromkeys(plan.name for plan in plans))
    return Differences(
        reference=labels[0],
        baseline=trial.of(0, measures),
        alternatives=alternatives,
        **budget.account(replace(plans[0], name=title), measures, warnings),
    )


def _labels(models: Sequence[Model], names: Sequence[str] | None) -> list[str]:
    """Call each design by what sets it apart: its name, its parameters, or else its place."""
    if names is not None:
        if isinstance(names, str) or not len(models) == len(names) == len(set(names)):
            raise ModelError("give each design a name of its own.", "names")
        return list(map(str, names))
    first = models[0].parameters
    keys = [key for key in first if any(m.parameters.get(key) != first[key] for m in models)]
    settings = [label({k: m.parameters[k] for k in keys if k in m.parameters}) for m in models]
    for labels in ([model.name for model in models], settings):
        if all(labels) and len(set(labels)) == len(models):
            return labels
    return [f"{model.name} ({number})" for number, model in enumerate(models, 1)]


def _in_common(budget: Budget, plans: Sequence[Plan]) -> list[str]:
    """Name those of the designs' own measures that all of them have."""

    def shared(name: str) -> bool:
        try:
            return all(parse_measure(name, plan) for plan in plans)
        except ModelError:
            return False

    names = dict.fromkeys(name for plan in plans for name in budget.names(plan))
    return list(filter(shared, names)) or ["steady_availability"]


def _judged(name: str, change: Change) -> Difference:
    verdict = "same" if change.is_nil else "cannot tell"
    if change.sign and definition_of(name).account is Account.WORKED:
        verdict = "higher" if change.sign > 0 else "lower"
    elif change.sign:
        verdict = "better" if (change.sign > 0) == more_is_better(name) else "worse"
    return Difference(**asdict(change), verdict=verdict)
