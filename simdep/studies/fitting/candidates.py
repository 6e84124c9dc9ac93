"""Each life distribution or model of repair, fitted; or the reason why it cannot be."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from scipy import special

from simdep.formats.yaml.writer import keys_text
from simdep.studies.fitting.components import component_at, is_loadable
from simdep.studies.fitting.families import FAMILIES, TIMES, Exponential, Weibull, exp
from simdep.studies.fitting.histories import Histories
from simdep.studies.fitting.likelihood import Likelihood, shapes
from simdep.studies.fitting.profile import FORM, SIZE, THIRD, Point, Profiles
from simdep.studies.fitting.records import Records
from simdep.studies.fitting.result import Fitted, Parameter
from simdep.studies.fitting.three_parameters import CrowAmsaa, Kijima, Located

LOCATED = "weibull_3p"
DISTRIBUTIONS = ("exponential", *(family.name for family in FAMILIES), LOCATED)
RECURRENT = ("crow_amsaa", "kijima_1", "kijima_2")
_FOR_THREE_PARAMETERS = 5  # failures
_NO_PEAK = "the likelihood has no maximum, so the records do not settle its parameters"
_ONE_TIME = "it takes failures at two different ages, or a given shape"
_TOO_FEW = f"it takes {_FOR_THREE_PARAMETERS} failures, at three different ages"


@dataclass
class Candidates:
    """Gathers the fits to one set of records."""

    unit: str
    confidence: float
    fits: dict[str, Fitted] = field(default_factory=dict)
    likelihoods: dict[str, Profiles] = field(default_factory=dict)
    left_out: dict[str, str] = field(default_factory=dict)

    def ranked(self, names: tuple[str, ...]) -> dict[str, Fitted]:
        """Order the fits by AICc, but let no location that may be 0 pass the plain Weibull."""
        scores = {name: self.fits[name].aicc for name in names if name in self.fits}
        if LOCATED in scores and not self.fits[LOCATED].parameters["location"].low:
            scores[LOCATED] = max(scores[LOCATED], scores.get("weibull", math.inf))
        return {name: self.fits[name] for name in sorted(scores, key=scores.__getitem__)}

    def add_lives(self, records: Records, shape: float | None) -> None:
        if shape is not None:
            self._add_known_shape(Likelihood(Weibull(), records, shapes(shape)), records, shape)
            return
        if not records.failures:
            return
        self._add_known_shape(Likelihood(Exponential(), records, shapes(1)), records, 1)
        for family in FAMILIES:
            if records.distinct_failures < 2:
                self.left_out[family.name] = _ONE_TIME
            elif (likelihood := Likelihood(family, records)).has_peak:
                self._add(family.name, likelihood)
            else:
                self.left_out[family.name] = _NO_PEAK
        if records.failures < _FOR_THREE_PARAMETERS or records.distinct_failures < 3:
            self.left_out[LOCATED] = _TOO_FEW
        elif not (located := Located(records)).best[THIRD] or located.best[FORM] < 1e-3:
            self.left_out[LOCATED] = "the likelihood has no maximum at a location above 0"
        elif located.has_peak:
            self._add(LOCATED, located)
        else:
            self.left_out[LOCATED] = _NO_PEAK

    def add_repairs(self, histories: Histories, shape: float | None) -> None:
        runs, forms = histories.runs(0.0, 1), shapes(shape)
        if runs.distinct_failures < (2 if shape is None else 1):
            self.left_out |= dict.fromkeys(RECURRENT, _ONE_TIME if runs.failures else "none failed")
            return
        models: dict[str, CrowAmsaa | Kijima] = {"crow_amsaa": CrowAmsaa(histories, forms)}
        for kind, name in enumerate(RECURRENT[1:], 1):
            if not histories.from_new:
                self.left_out[name] = 'the repairs before "entered" are not known'
            elif not histories.repairs:
                self.left_out[name] = "no machine was watched after a repair"
            elif runs.failures < _FOR_THREE_PARAMETERS:
                self.left_out[name] = f"it takes {_FOR_THREE_PARAMETERS} failures"
            else:
                models[name] = Kijima(histories, kind, forms)
        for name, likelihood in models.items():
            if likelihood.has_peak:
                self._add(name, likelihood)
            else:
                self.left_out[name] = _NO_PEAK

    def _add_known_shape(self, likelihood: Likelihood, records: Records, shape: float) -> None:
        scale, family = known_shape(records, shape, self.confidence, self.unit), likelihood.family
        if not records.failures:  # the bound stands in for the estimate
            likelihood.summit = Point(math.nan, (math.log(scale.low), math.log(shape)))
        self._add(family.name, likelihood, {family.size: scale})
        if not records.failures:
            self.fits[family.name] = replace(self.fits[family.name], mean=math.nan)

    def _add(
        self, name: str, likelihood: Profiles, known: Mapping[str, Parameter] | None = None
    ) -> None:
        parameters = {}
        for which in (FORM, SIZE, THIRD)[: len(likelihood.ranges)]:
            if which != FORM or name != "exponential":
                key = likelihood.name_of(which)
                given = (known or {}).get(key)
                parameters[key] = given or _parameter(likelihood, which, self.confidence, self.unit)
        component = component_at(likelihood, likelihood.best, self.unit)
        component = component if is_loadable(component) else {}
        free, failures = len(likelihood.free), likelihood.failures
        spare = failures - free - 1
        self.likelihoods[name] = likelihood
        self.fits[name] = Fitted(
            parameters=parameters,
            mean=likelihood.mean(),
            log_likelihood=likelihood.peak,
            aicc=2 * free * failures / spare - 2 * likelihood.peak if spare > 0 else math.inf,
            life=component.get("life", {}),
            line=keys_text(component),
        )


def _parameter(likelihood: Profiles, which: int, confidence: float, unit: str) -> Parameter:
    low = high = estimate = likelihood.value(which, likelihood.best[which])
    if which in likelihood.free:
        low, high = likelihood.limits(which, confidence)
    is_time = likelihood.name_of(which) in TIMES
    return Parameter(estimate=estimate, low=low, high=high, unit=unit * is_time)


def known_shape(records: Records, shape: float, confidence: float, unit: str) -> Parameter:
    """Give the scale of a Weibull life of this shape (Weibayes); with 1, that is the MTTF.

    The limits are chi-squared's, which need the times of the failures.
    """
    if records.between.count:
        return _parameter(Likelihood(Weibull(), records, shapes(shape)), SIZE, confidence, unit)
    failures, tail, (logs, units) = records.failures, (1 - confidence) / 2, records.survived
    longest = math.log(records.longest)

    def scale(expected: float) -> float:
        if shape == 1:
            return records.total_time / expected
        exposure = float(units @ np.exp(shape * (logs - longest)))
        return exp(longest + math.log(exposure / expected) / shape)

    if not failures:
        bound = scale(-math.log1p(-confidence))
        return Parameter(estimate=math.nan, low=bound, high=math.inf, unit=unit)
    # Where units still run, the next failure may have been just about to come.
    most = float(special.gammainccinv(failures + bool(records.running.count), tail))
    least = float(special.gammaincinv(failures, tail))
    return Parameter(estimate=scale(failures), low=scale(most), high=scale(least), unit=unit)
