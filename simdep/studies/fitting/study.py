"""From field records to ranked distributions."""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np
from scipy import special

from simdep.engine.interface import Floats
from simdep.estimate.options import read_options
from simdep.model import limits
from simdep.model.errors import under
from simdep.model.expressions import TIME_UNITS
from simdep.model.quantities import Choice, Values
from simdep.studies.fitting.families import FAMILIES, TIMES
from simdep.studies.fitting.likelihood import FORM, SIZE, Likelihood
from simdep.studies.fitting.reading import read_records
from simdep.studies.fitting.records import Records
from simdep.studies.fitting.result import Fit, Fitted, Parameter
from simdep.studies.fitting.wear_out import WearOut, judge_wear_out

Curve = Callable[[Floats], Floats]
"""The share failed by each time."""

_FEW_FAILURES = 10
_CURVE_POINTS = 101
_POOR_FIT = 1.6  # Kolmogorov's distance times the root of the failures
_LARGEST = 10.0 ** (limits.EXPONENT / 2)


def fit(
    data: Any,
    *,
    failed: Iterable[Any] | None = None,
    time_unit: str = "h",
    confidence: float | str = 0.95,
) -> Fit:
    """Fit life distributions to field records by censored maximum likelihood, and rank them.

    `data` is the path of a table, a frame, or a list of times with `failed` saying which ended in
    a failure. Times with no unit of their own are in `time_unit`, and so are the results.
    """
    level = read_options(confidence=confidence).confidence
    with under("time_unit"):
        unit = Values({}, "h").word(time_unit, Choice(TIME_UNITS))
    records = read_records(data, failed, unit)
    mttf, wear_out = _constant_rate(records, level, unit), judge_wear_out(records, level)
    earliest = records.failed.at.min(initial=records.longest)
    times = np.geomspace(earliest / 2, 2 * records.longest, _CURVE_POINTS)
    points = {"time": records.failed.each(), "probability": records.plotting_positions()}
    ranked = sorted(_candidates(records, mttf, level), key=lambda each: each[0].aicc)
    fits = {str(fitted.life["dist"]): fitted for fitted, _ in ranked}
    curves = {"time": times} | {str(fitted.life["dist"]): curve(times) for fitted, curve in ranked}
    doubts = [*_doubts(records, fits, wear_out), *_misfit(points, ranked[0][1] if ranked else None)]
    tables = {"points": points, "curves": curves}
    return Fit(
        distributions=fits,
        best=next(iter(fits), None),
        wear_out=wear_out,
        mttf=mttf,
        failures=records.failed.count,
        running=records.running.count,
        total_time=records.total_time,
        time_unit=unit,
        confidence=level,
        warnings=(*records.warnings, *doubts),
        _tables={name: {k: v.tolist() for k, v in table.items()} for name, table in tables.items()},
        _running_ages=tuple(records.running.at.tolist()),
    )


def _constant_rate(records: Records, confidence: float, unit: str) -> Parameter:
    """Give the MTTF with the chi-squared limits."""
    failures, total, tail = records.failed.count, records.total_time, (1 - confidence) / 2
    if not failures:
        bound = total / -math.log1p(-confidence)
        return Parameter(estimate=math.nan, low=bound, high=math.inf, unit=unit)
    # Where units still run, the next failure may have been just about to come.
    most = float(special.gammainccinv(failures + bool(records.running.count), tail))
    least = float(special.gammaincinv(failures, tail))
    return Parameter(estimate=total / failures, low=total / most, high=total / least, unit=unit)


def _candidates(
    records: Records, mttf: Parameter, confidence: float
) -> Iterator[tuple[Fitted, Curve]]:
    failures, mean, unit = records.failed.count, mttf.estimate, mttf.unit
    if failures:
        peak = -failures * (math.log(mean) + 1)
        fitted = _fitted("exponential", {"mean": mean}, {"mean": mttf}, mean, peak, failures)
        yield fitted, lambda times: -np.expm1(-times / mean)
    for family in FAMILIES if len(records.failed.at) > 1 else ():
        likelihood = Likelihood(family, records)
        best, keys = likelihood.best, family.keys(*likelihood.best)
        if not likelihood.has_peak or max(keys.values()) > _LARGEST:
            continue
        parameters = {}
        for which, name in ((FORM, family.form), (SIZE, family.size)):
            low, high = likelihood.limits(which, confidence)
            parameters[name] = Parameter(
                estimate=math.exp(best[which]), low=low, high=high, unit=unit * (name in TIMES)
            )
        life = family.mean(*best)
        fitted = _fitted(family.name, keys, parameters, life, likelihood.peak, failures)
        yield fitted, likelihood.curve


def _fitted(
    name: str,
    keys: dict[str, float],
    parameters: dict[str, Parameter],
    mean: float,
    peak: float,
    failures: int,
) -> Fitted:
    unit = max(parameter.unit for parameter in parameters.values())
    life: dict[str, str | float] = {"dist": name}
    for key, value in keys.items():
        short = float(f"{value:.5g}")
        life[key] = f"{short:.10g} {unit}" if key in TIMES else short
    free = len(parameters)
    spare = failures - free - 1
    return Fitted(
        parameters=parameters,
        mean=mean,
        log_likelihood=peak,
        aicc=2 * free * failures / spare - 2 * peak if spare > 0 else math.inf,
        life=life,
        line="life: {" + ", ".join(f"{key}: {value}" for key, value in life.items()) + "}",
    )


def _doubts(records: Records, fits: dict[str, Fitted], wear_out: WearOut) -> Iterator[str]:
    failures = records.failed.count
    if not failures:
        yield "no unit failed, so nothing can be fitted. The bound assumes a constant failure rate."
        return
    if failures < _FEW_FAILURES:
        yield (
            f"with only {failures} failure{'s' * (failures > 1)}, the distributions cannot be "
            "told apart, and wear-out may go unseen. Go by the intervals, not the estimates."
        )
    if len(records.failed.at) == 1 < failures:
        yield "all failures are at the same time, so only the exponential is fitted."
    name, best = next(iter(fits.items()))
    if name == "exponential" and wear_out.verdict in ("wear-out", "early failures"):
        yield f"the exponential ranks first, but the test shows {wear_out.verdict}. Try both."
    if best.mean > records.longest:
        yield (
            "the mean life lies beyond the longest record, so it rests on the choice of "
            "distribution more than on the records."
        )


def _misfit(points: dict[str, Floats], best: Curve | None) -> Iterator[str]:
    """Warn if even the best curve strays from the points."""
    shares = points["probability"]
    if best is None or len(shares) < _FEW_FAILURES:
        return
    times = points["time"]
    fitted = best(times)
    # Tied failures make a step, which the curve need only cross.
    first, last = np.searchsorted(times, times), np.searchsorted(times, times, "right")
    gap = np.maximum(shares[first] - fitted, fitted - shares[last - 1]).max()
    if gap / shares[-1] * math.sqrt(len(shares)) > _POOR_FIT:
        yield "even the best fit strays from the records. They may mix several kinds of failure."
