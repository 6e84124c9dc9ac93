"""The spread of a measure that comes from not knowing its inputs, apart from simulation noise."""

import math
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np

from analytic.lifetimes import Lifetime
from simdep.engine.interface import Floats
from simdep.exact.laws import lifetime
from simdep.formats.yaml.tree import read_tree
from simdep.model import Component, Model, ModelError
from simdep.model.base import Part, plain
from simdep.model.errors import quoted, under
from simdep.model.expressions import TICKS
from simdep.model.quantities import Raw, tidy
from simdep.plan.lowering import lower
from simdep.plan.tables import Plan
from simdep.studies import variables
from simdep.studies.budget import Budget, fresh_seed
from simdep.studies.figures import Figure
from simdep.studies.fitted_inputs import FittedInput, is_fit, read_fitted
from simdep.studies.fitting.components import DRAWS
from simdep.studies.trial import measure_each

_CALL = re.compile(r"(\w+)\s*\((.*)\)")
_POSITIONS = {
    "uniform": ("low", "high"),
    "triangular": ("low", "mode", "high"),
    "normal": ("mean", "sd"),
    "lognormal": ("mean", "sd"),
    "exponential": ("mean",),
}
_EXAMPLES = '"100h..300h", "lognormal(mean=200h, sd=50h)" or "{dist: gamma, shape: 5, mean: 200 h}"'
_SEED_KEY = 2**31


@dataclass(frozen=True, kw_only=True)
class Spread:
    """What the uncertain inputs do to a measure, once the simulation's noise is taken out."""

    mean: float
    median: float
    low: float  # the range that holds the measure with the study's confidence
    high: float
    sd: float
    noise: float  # the standard error of the measure at one draw of the inputs; 0 if exact
    correlations: Mapping[str, float]  # of ranks, with each input


@dataclass(frozen=True)
class Belief:
    """What is known of a parameter."""

    name: str
    law: Lifetime  # of its value as a number of hours, whatever its unit
    unit: str
    whole: bool

    def quantiles(self, shares: Floats, digits: int = 10) -> list[Raw]:
        low, high = np.full(len(shares), -200.0), np.full(len(shares), 200.0)  # logarithms
        for _ in range(60):
            middle = (low + high) / 2
            below = self.law.failed(np.exp(middle)) < shares
            low, high = np.where(below, middle, low), np.where(below, high, middle)
        sizes = np.where(high < -199, 0.0, np.exp(high) / TICKS["h"]).tolist()
        return [round(size) if self.whole else self._written(size, digits) for size in sizes]

    def _written(self, size: float, digits: int) -> Raw:
        if 0.9 < size < 1:  # keep the digits of what a probability lacks
            digits = min(digits - math.ceil(math.log10(1 - size)), 16)
        return tidy(f"{float(f'{size:.{digits}g}'):.15g}{' ' * self.unit.isalpha()}{self.unit}")


class Draw(NamedTuple):
    values: dict[str, Raw]  # of each uncertain input
    model: Model


@dataclass(frozen=True)
class Unknowns:
    """The uncertain inputs of a `model`, which has the estimate of each fit."""

    model: Model
    beliefs: list[Belief]
    fits: list[FittedInput]
    warnings: list[str]

    def __bool__(self) -> bool:
        return bool(self.beliefs or self.fits)

    def draws(self, seed: int) -> list[Draw]:
        """Draw the inputs. Those of one fit go together, and all others are independent."""
        from scipy.stats import qmc

        seed = fresh_seed(seed, _SEED_KEY)
        shares = qmc.Sobol(max(len(self.beliefs), 1), seed=seed).random(DRAWS)
        columns = {each.name: each.quantiles(shares[:, n]) for n, each in enumerate(self.beliefs)}
        # Sobol points are even in any leading part, so the first fit keeps its order.
        rng = np.random.default_rng(seed)
        orders = [rng.permutation(DRAWS) if n else np.arange(DRAWS) for n in range(len(self.fits))]
        if columns and orders:
            orders[0] = rng.permutation(DRAWS)
        return [
            self._draw(
                {name: column[n] for name, column in columns.items()}, [o[n] for o in orders]
            )
            for n in range(DRAWS)
        ]

    def _draw(self, settings: dict[str, Raw], numbers: Sequence[int]) -> Draw:
        _plan(self.model, settings)
        model, values = self.model.with_settings(parameters=settings), dict(settings)
        for each, number in zip(self.fits, numbers, strict=True):
            sample = each.uncertainty["draws"][number]
            own = {f"{each.name}.{key}": value for key, value in sample["parameters"].items()}
            try:
                lower(model := each.put(model, sample))
            except ModelError as error:
                raise ModelError(
                    f"the records allow {variables.label(own)}, which no model takes: "
                    f"{error.problems[0].message} Fit a simpler distribution, or give the shape.",
                    "uncertain",
                ) from None
            values |= own
        return Draw(values, model)


def read_unknowns(
    model: Model, uncertain: Mapping[str, object] | None, varied: Collection[str], confidence: float
) -> Unknowns:
    given = uncertain or {}
    fits = [read_fitted(model, name, v, confidence) for name, v in given.items() if is_fit(v)]
    beliefs = [read_belief(model, name, v) for name, v in given.items() if not is_fit(v)]
    warnings = []
    for each in fits:
        model, said = each.settle(model, [*varied, *(belief.name for belief in beliefs)])
        warnings += said
    return Unknowns(model, beliefs, fits, warnings)


def read_belief(model: Model, name: str, given: object) -> Belief:
    variables.check_parameter(model, name, "uncertain")
    with under("uncertain", name):
        keys = _keys(model, given) if isinstance(given, str) else plain(given)
        if not isinstance(given, str | Mapping | Part) or not isinstance(keys, Mapping):
            raise ModelError(f"cannot read {quoted(given)}. Write it like {_EXAMPLES}.")
        units: set[str] = set()
        bare = _bare(model, keys, units)
        own = variables.unit_of(model, model.parameters[name])
        if len(units := (units | {own}) - {""}) > 1:
            raise ModelError("this mixes times and rates. Give values of the parameter's own kind.")
        try:
            holder = Model(components={"x": Component(life=bare)}, system="x")
            law = lower(holder).units[0].modes[0].life
        except ModelError as error:
            raise ModelError(replace(p, path=(), file=None) for p in error.problems) from None
        if law is None:
            raise ModelError("a rate of 0 gives no distribution.")
    whole = not units and variables.needs_whole(model, name, law.moments()[0] / TICKS["h"])
    return Belief(name, lifetime(law), "".join(units), whole)


def _keys(model: Model, text: str) -> object:
    text = text.strip()
    if call := _CALL.fullmatch(text):
        keys, positions = {"dist": call[1]}, iter(_POSITIONS.get(call[1].lower(), ()))
        for argument in call[2].split(","):
            key, _, value = argument.replace(":", "=").rpartition("=")
            if not (key := key.strip() or next(positions, "")):
                raise ModelError(f"name each value of {quoted(text)}, as in {_EXAMPLES}.")
            keys[key] = value.strip()
        return keys
    if text.startswith("{"):
        keys_read, _, problems = read_tree(text)
        if problems:
            raise ModelError(problems)
        return keys_read
    if ".." not in text:
        return None
    span = variables.read_range(model, text)
    return {"dist": "uniform", "low": span.written(span.low), "high": span.written(span.high)}


def _bare(model: Model, keys: Any, units: set[str]) -> Any:
    """Put every value into the model's time unit, and note the `units` that are taken off."""
    if isinstance(keys, Mapping):
        # The rate of an exponential is the inverse of the parameter's unit.
        return {k: _bare(model, v, set() if k == "rate" else units) for k, v in keys.items()}
    if isinstance(keys, list | tuple):
        return [_bare(model, entry, units) for entry in keys]
    units.add(variables.unit_of(model, tidy(keys)))
    return variables.number_of(model, tidy(keys))


def spreads(
    budget: Budget, draws: Sequence[Draw], names: Sequence[str], share: float
) -> tuple[dict[str, Spread], list[str]]:
    """Measure each draw of the inputs twice, on unrelated random numbers.

    What the two runs have in common is due to the inputs, and the rest is noise.
    """
    seed, plans = budget.options.seed, [lower(draw.model) for draw in draws]
    labels, runs, warnings = [variables.label(draw.values) for draw in draws], [], []
    for number, part in enumerate((share / 2, share / (2 - share)), 1):
        options = replace(budget.share(part), seed=fresh_seed(seed, _SEED_KEY, number))
        figures, cautions = measure_each(budget, plans, names, labels, options)
        runs.append(figures)
        warnings += cautions
    inputs = {
        name: np.array([variables.number_of(draw.model, draw.values[name]) for draw in draws])
        for name in draws[0].values
    }
    found = {
        name: _spread([[each[name] for each in run] for run in runs], inputs, budget.options.tail)
        for name in names
    }
    for name, spread in found.items():
        if math.isnan(spread.sd):
            warnings.append(
                f"{name}: it is infinite or unknown at some draws, so it has no spread."
            )
        elif spread.noise > spread.sd:
            warnings.append(
                f"{name}: the noise exceeds the spread, which is rough. Simulate longer."
            )
    return found, warnings


def _plan(model: Model, settings: Mapping[str, Raw]) -> Plan:
    try:
        return variables.plan_with(model, settings)
    except ModelError as error:
        way_out = 'Choose a distribution that keeps within bounds, such as "triangular".'
        raise ModelError(f"{error.problems[0].message} {way_out}", "uncertain") from None


def _spread(runs: Sequence[Sequence[Figure]], inputs: Mapping[str, Floats], tail: float) -> Spread:
    from scipy.stats import spearmanr

    first, second = (np.array([figure.estimate for figure in run]) for run in runs)
    values = (first + second) / 2
    if not np.isfinite(values).all():
        unknown = dict.fromkeys(("mean", "median", "low", "high", "sd", "noise"), math.nan)
        return Spread(**unknown, correlations=dict.fromkeys(inputs, math.nan))
    mean, sd = values.mean(), math.sqrt(max(np.cov(first, second, bias=True)[0, 1], 0.0))
    # Noise widens the values, so they are drawn in to the spread that the inputs account for.
    shrunk = mean + (values - mean) * (sd / values.std() if sd else 0.0)
    low, median, high = np.quantile(shrunk, [tail, 0.5, 1 - tail], method="hazen").tolist()
    halves = np.array([(figure.high - figure.low) / 2 for run in runs for figure in run])
    noise = math.sqrt(np.mean(halves**2) / 2) / -NormalDist().inv_cdf(tail)
    correlations = {
        name: float(spearmanr(draws, values).statistic) if np.ptp(draws) and np.ptp(values) else 0.0
        for name, draws in inputs.items()
    }
    limits = {"low": low, "median": median, "high": high}
    return Spread(mean=float(mean), **limits, sd=sd, noise=noise, correlations=correlations)
