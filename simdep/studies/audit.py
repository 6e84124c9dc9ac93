"""How wrong would the textbook be? Each usual simplification, alone and then all together."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import partial, reduce
from typing import Any, Unpack

from simdep.exact.time_limit import within
from simdep.model import Model
from simdep.plan.accounts import Subject
from simdep.plan.capabilities import Consumer, unhandled
from simdep.plan.definitions import definition_of
from simdep.plan.features import uses
from simdep.plan.lowering import lower
from simdep.plan.measures import Measure, parse_measure
from simdep.plan.tables import Plan
from simdep.studies.budget import Budget, StudyOptions
from simdep.studies.figures import Change, Figure, Study, lack, more_is_better
from simdep.studies.simplifications import bearing_on
from simdep.studies.solution import ExactValue, exact_values, load_solver
from simdep.studies.spares.formulas import StockCheck, check_formulas
from simdep.studies.trial import Trial
from simdep.studies.validation import Comparison, simulated_against

ALL = "all together"
_CHECK_SHARE = 0.25  # of the time
_GRID_SECONDS = 2.0


@dataclass(frozen=True, kw_only=True)
class Effect(Change):
    """What an assumption does to a measure."""

    # The trouble that the assumption predicts over the real trouble: downtime for an availability,
    # failures for an MTBF or an MTTF, and so on.
    factor: float
    verdict: str  # "flatters" (optimistic), "slanders" (pessimistic), "no effect", "cannot tell"


@dataclass(frozen=True, kw_only=True)
class Assumption:
    name: str
    meaning: str
    measures: Mapping[str, Effect]


@dataclass(frozen=True, kw_only=True, eq=False)
class Audit(Study):
    """The model's own measures, and what each simplification makes of them.

    `assumptions` are ranked by their effect on the first measure, and "all together" comes last.
    `check` has the fully simplified model, simulated and solved; `unsolved` says why any of its
    measures has no exact value. `model_check` has the model itself, simulated and solved
    numerically, for the measures that have no exact value but a numerical one. `stocks` sets
    Palm's theorem and METRIC against each stock's backorders.
    """

    baseline: Mapping[str, Figure]
    assumptions: tuple[Assumption, ...]
    check: Mapping[str, Comparison]
    unsolved: Mapping[str, str]
    model_check: Mapping[str, Comparison] = field(default_factory=dict)
    stocks: Mapping[str, StockCheck] = field(default_factory=dict)

    def __getitem__(self, name: str) -> Mapping[str, Effect]:
        return {each.name: each.measures for each in self.assumptions}[name]

    def _rows(self) -> list[dict[str, Any]]:
        return [
            {"assumption": each.name, "measure": name, "baseline": self.baseline[name].estimate}
            | asdict(effect)
            for each in self.assumptions
            for name, effect in each.measures.items()
        ]


def audit(model: Model, **options: Unpack[StudyOptions]) -> Audit:
    """Apply each textbook simplification that bears on a model, and give its effect."""
    return audit_on(Budget(**options), model, check_model=True)


def audit_on(budget: Budget, model: Model, *, check_model: bool) -> Audit:
    plan = lower(model)
    names = budget.asked or _of_the_system(budget.names(plan), plan)
    simplifications = bearing_on(model, plan)
    textbook = reduce(lambda so_far, each: each.apply(so_far), simplifications, plan)
    variants = [(each.name, each.meaning, each.apply(plan)) for each in simplifications]
    if variants:
        variants.append((ALL, "The textbook's model: every one of these at once.", textbook))
    plans = list(dict.fromkeys([plan, *(variant for *_, variant in variants)]))
    labels = {variant: name for name, _, variant in reversed(variants)} | {plan: "the model"}

    check, unsolved = _check(budget, textbook, names)
    model_check = _numerical_check(budget, plan, names) if check_model and variants else {}
    stocks = check_formulas(budget, plan)
    trial = Trial(budget, plans, names, against_first=True)
    assumptions = [
        Assumption(name=name, meaning=meaning, measures=_effects(trial, plans.index(each), names))
        for name, meaning, each in variants
    ]
    assumptions.sort(key=lambda each: (each.name == ALL, -size(each.measures[names[0]])))
    warnings = trial.warnings([labels[each] for each in plans])
    warnings += (
        f"{uses(plan, feature)[0].describe(plan)}, which no assumption here takes away."
        for feature in unhandled(plan, Consumer.AUDIT)
    )
    if wrong := [name for name, row in check.items() if row.verdict == "disagree"]:
        warnings.append(f"{', '.join(wrong)}: the textbook's model fails its check; trust neither.")
    if wrong := [name for name, row in model_check.items() if row.verdict == "disagree"]:
        warnings.append(f"{', '.join(wrong)}: the model fails its numerical check; trust neither.")
    return Audit(
        baseline=trial.of(0, names),
        assumptions=tuple(assumptions),
        check=check,
        unsolved=unsolved,
        model_check=model_check,
        stocks=stocks,
        **budget.account(plan, names, warnings),
    )


def size(effect: Effect) -> float:
    """Give what assumptions are ranked by: halving the trouble counts as much as doubling it."""
    if math.isnan(effect.factor):
        return 0.0 if effect.verdict in ("no effect", "cannot tell") else math.inf
    return abs(math.log(effect.factor)) if effect.factor > 0 else math.inf


def _of_the_system(names: list[str], plan: Plan) -> list[str]:
    """Leave out the measures of crews and stocks, which the textbook does away with."""
    return [n for n in names if parse_measure(n, plan).definition.of is Subject.NODE] or names


def _effects(trial: Trial, number: int, names: Sequence[str]) -> dict[str, Effect]:
    effects = {}
    for name in names:
        change = trial.change(name, number)
        verdict = "no effect" if change.is_nil else "cannot tell"
        if change.sign:
            verdict = "flatters" if (change.sign > 0) == more_is_better(name) else "slanders"
        factor = _factor(name, change.estimate, trial.figures[0, name].estimate)
        effects[name] = Effect(**asdict(change), factor=factor, verdict=verdict)
    return effects


def _factor(name: str, assumed: float, real: float) -> float:
    above, below = lack(name, assumed), lack(name, real)
    if more_is_better(name) and not definition_of(name).share:  # a time to or between failures
        above, below = below, above
    if above == below:
        return 1.0
    return above / below if below else above * math.inf


def _check(
    budget: Budget, textbook: Plan, names: Sequence[str]
) -> tuple[Mapping[str, Comparison], Mapping[str, str]]:
    """Simulate the textbook's model beside its exact solution."""
    measures = tuple(parse_measure(name, textbook) for name in names)
    solved, unsolved = budget.solver.solve(textbook, measures)
    measures = tuple(measure for measure in measures if measure.name in solved)
    values, _ = exact_values(textbook, measures, every_method=True)
    return _simulated(budget, textbook, measures, values), unsolved


def _numerical_check(budget: Budget, plan: Plan, names: Sequence[str]) -> Mapping[str, Comparison]:
    """Simulate the model itself beside the numerical values of what has no exact one."""
    if budget.method != "auto":
        return {}
    measures = tuple(parse_measure(name, plan) for name in names)
    wanted = [m for m in measures if m.name not in budget.solved(plan, measures)]
    load_solver()
    solve = partial(exact_values, plan, wanted, every_method=False, grid_seconds=_GRID_SECONDS)
    values, _ = within(4 * _GRID_SECONDS, solve) or ({}, {})
    return _simulated(budget, plan, [m for m in wanted if m.name in values], values)


def _simulated(
    budget: Budget, plan: Plan, measures: Sequence[Measure], values: Mapping[str, list[ExactValue]]
) -> Mapping[str, Comparison]:
    if not measures:
        return {}
    options = replace(budget.options, seconds=budget.options.seconds * _CHECK_SHARE)
    validation, _ = simulated_against(plan, measures, values, {}, options)
    budget.note(validation, validation.replications, has_goal=False)
    return validation.measures
