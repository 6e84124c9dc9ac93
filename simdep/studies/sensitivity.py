"""Which input moves a measure most, and how much not knowing the inputs spreads it."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any, Unpack

import numpy as np

from simdep.model import Model, ModelError
from simdep.model.errors import quoted, under
from simdep.model.quantities import Raw, read_probability
from simdep.plan.accounts import Account
from simdep.plan.definitions import definition_of
from simdep.plan.lowering import lower
from simdep.plan.tables import Plan
from simdep.studies import inputs, variables
from simdep.studies.budget import Budget, StudyOptions
from simdep.studies.figures import Change, Figure, Study
from simdep.studies.inputs import Input
from simdep.studies.trial import Trial
from simdep.studies.uncertainty import Belief, Spread, Unknowns, read_unknowns, spreads

Ends = dict[Input, tuple[Raw, Raw]]

_USUAL_SWING = 0.2
_MOST_INPUTS = 40
_SHARE_FOR_SPREADS = 0.7  # of the time


@dataclass(frozen=True, kw_only=True)
class Swing:
    """The changes in a measure with one input at its low and at its high value."""

    at_low: Change
    at_high: Change
    swing: float  # the width of the range that the two and the model's own value cover


@dataclass(frozen=True, kw_only=True)
class VariedInput:
    """An input. Its `value`, `low` and `high` are in `unit`."""

    name: str
    value: Raw
    low: Raw
    high: Raw
    unit: str
    measures: Mapping[str, Swing]
    _range: str = field(repr=False)  # as written


@dataclass(frozen=True, kw_only=True, eq=False)
class Sensitivity(Study):
    """`inputs` are ranked by their swing of the first measure; `spread` is by measure."""

    baseline: Mapping[str, Figure]
    inputs: tuple[VariedInput, ...]
    spread: Mapping[str, Spread]

    def __getitem__(self, name: str) -> Mapping[str, Swing]:
        return {each.name: each.measures for each in self.inputs}[name]

    def _rows(self) -> list[dict[str, Any]]:
        return [
            {"input": each.name, "value": value, "unit": each.unit, "measure": name}
            | {"baseline": self.baseline[name].estimate, **asdict(change), "swing": swing.swing}
            | self._spread_columns(name)
            for each in self.inputs
            for name, swing in each.measures.items()
            for value, change in ((each.low, swing.at_low), (each.high, swing.at_high))
        ]

    def _spread_columns(self, name: str) -> dict[str, float]:
        figures = vars(self.spread[name]) if self.spread else {}
        return {f"spread_{k}": value for k, value in figures.items() if k != "correlations"}


def sensitivity(
    model: Model,
    *,
    vary: Mapping[str, str | Sequence[float | str]] | None = None,
    uncertain: Mapping[str, object] | None = None,
    swing: float | str | None = None,
    **options: Unpack[StudyOptions],
) -> Sensitivity:
    """Move each input down and up, by a `swing` of 20% or over the range given for it.

    With `vary` or `uncertain`, only the parameters named there are moved. Each of `uncertain` is a
    distribution, or a text such as "lognormal(mean=200h, sd=50h)". For a component, it is a
    `Fit`, or the path of a saved fit or of records.
    """
    budget = Budget(**options)
    unknowns = read_unknowns(model, uncertain, vary or (), budget.options.confidence)
    model, plan = unknowns.model, lower(unknowns.model)
    names = budget.names(plan)
    if not (vary or unknowns):
        ends, warnings = _usual_ends(model, names, _read_swing(swing))
    elif swing is not None:
        raise ModelError('has no effect where "vary" or "uncertain" gives the ranges.', "swing")
    else:
        ends, warnings = _given_ends(model, vary, unknowns.beliefs, budget.options.tail)
    labels = {plan: "the model"}
    variants = {(e, value): _plan(model, e, value) for e, pair in ends.items() for value in pair}
    for each, limits in _fitted_ends(unknowns):
        ends[each] = limits[0][0], limits[1][0]
        variants |= {(each, value): variant for value, variant in limits}
    for (each, value), variant in variants.items():
        labels.setdefault(variant, f"{each.name}={value}")
    spread: dict[str, Spread] = {}
    if unknowns:
        draws = unknowns.draws(budget.options.seed)
        spread, cautions = spreads(budget, draws, names, _SHARE_FOR_SPREADS)
        warnings += [*unknowns.warnings, *cautions]
    plans = list(labels)
    trial = Trial(budget, plans, names, against_first=True)
    varied_inputs = [
        _varied_input(
            model, each, pair, trial, [plans.index(variants[each, v]) for v in pair], names
        )
        for each, pair in ends.items()
    ]
    return Sensitivity(
        baseline=trial.of(0, names),
        inputs=ranked(varied_inputs, names[0]),
        spread=spread,
        **budget.account(plan, names, [*warnings, *trial.warnings(list(labels.values()))]),
    )


def ranked(varied_inputs: Sequence[VariedInput], name: str) -> tuple[VariedInput, ...]:
    return tuple(sorted(varied_inputs, key=lambda each: -np.nan_to_num(each.measures[name].swing)))


def _read_swing(given: float | str | None) -> float:
    with under("swing"):
        swing = _USUAL_SWING if given is None else read_probability(given)
        if not 0 < swing < 1:
            raise ModelError(f"must be above 0 and below 100%, such as 20%, not {quoted(given)}.")
    return swing


def _usual_ends(model: Model, names: Sequence[str], swing: float) -> tuple[Ends, list[str]]:
    found = inputs.inputs_of(
        model, money=any(definition_of(name).account is Account.COST for name in names)
    )
    ends, warnings = {}, []
    if len(found) > _MOST_INPUTS:
        way_out = 'Make those of interest "parameters", which come first.'
        warnings.append(f"only {_MOST_INPUTS} of {len(found):,} inputs were moved. {way_out}")
    for each in found[:_MOST_INPUTS]:
        low, high = inputs.swung(model, each, swing)
        if variables.number_of(model, low) != variables.number_of(model, high):
            ends[each] = low, high
        elif each.path[0] == "parameters":
            warnings.append(f'"{each.name}" cannot move by a share. Give it a range with --vary.')
    if not ends:
        raise ModelError('there is nothing to move. Give a parameter a range with "vary".')
    return ends, warnings


def _given_ends(
    model: Model, vary: variables.Vary | None, beliefs: Sequence[Belief], tail: float
) -> tuple[Ends, list[str]]:
    varied = variables.read_variables(model, vary, variables.Range.coarse) if vary else []
    ends = {}
    for belief in beliefs:
        low, high = belief.quantiles(np.array([tail, 1 - tail]), digits=4)
        ends[inputs.parameter(model, belief.name)] = low, high
    for each in varied:
        if not each.is_range and len(each.values) != 2:
            message = 'give a low and a high value, as in "1..4". For more, use "sweep".'
            raise ModelError(message, "vary", each.name)
        ends[inputs.parameter(model, each.name)] = each.values[0], each.values[-1]
    return ends, list(variables.cautions(model, varied))


def _fitted_ends(unknowns: Unknowns) -> Iterator[tuple[Input, list[tuple[Raw, Plan]]]]:
    """Give each fitted parameter at its limits, with the others as they then fit best."""
    model = unknowns.model
    for each in unknowns.fits:
        for key, samples in each.uncertainty["limits"].items():
            value, limits = each.uncertainty["estimate"]["parameters"][key], []
            for sample in samples:
                try:
                    limits.append((sample["parameters"][key], lower(each.put(model, sample))))
                except ModelError:
                    limits.append((value, lower(model)))
                    unknowns.warnings.append(f"{each.name}.{key} has a limit that no model takes.")
            yield Input(("components", *each.name.split("."), *key.split(".")), value), limits


def _plan(model: Model, each: Input, value: Raw) -> Plan:
    if each.path[0] == "parameters":
        return variables.plan_with(model, {each.name: value})
    return inputs.plan_at(model, {each: value})


def _varied_input(
    model: Model,
    each: Input,
    ends: tuple[Raw, Raw],
    trial: Trial,
    numbers: Sequence[int],
    names: Sequence[str],
) -> VariedInput:
    measures = {}
    for name in names:
        low, high = (trial.change(name, number) for number in numbers)
        changes = (low.change, 0.0, high.change)
        width = math.nan if any(map(math.isnan, changes)) else max(changes) - min(changes)
        measures[name] = Swing(at_low=low, at_high=high, swing=width)
    value, least, most = (variables.number_of(model, raw) for raw in (each.value, *ends))
    return VariedInput(
        name=each.name,
        value=value,
        low=least,
        high=most,
        unit=variables.unit_of(model, each.value, *ends),
        measures=measures,
        _range=f"{ends[0]} to {ends[1]}",
    )
