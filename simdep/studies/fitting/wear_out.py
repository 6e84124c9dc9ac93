"""Barlow and Proschan's test of a constant failure rate, on the total time on test.

At a constant rate, failures fall evenly over the time that all the units together have run,
however they are censored. With wear-out, they come late in it. Where the times of failures are
not known, a Weibull life is tested against an exponential one by their likelihoods.
"""

import math
from dataclasses import dataclass

from scipy import special

from simdep.studies.fitting.families import Exponential, Weibull
from simdep.studies.fitting.likelihood import Likelihood, shapes
from simdep.studies.fitting.profile import FORM
from simdep.studies.fitting.records import Records

_MOST_TERMS = 200  # beyond which the sum is as good as normal


@dataclass(frozen=True, kw_only=True)
class WearOut:
    verdict: str  # "wear-out", "early failures", "not shown" or "too few failures"
    p_value: float  # two-sided
    statistic: float  # 0.5 at a constant rate, and more with wear-out; NaN for the other test


def judge_wear_out(records: Records, confidence: float) -> WearOut:
    if records.distinct_failures < 2:
        return WearOut(verdict="too few failures", p_value=math.nan, statistic=math.nan)
    if records.between.count:
        weibull, statistic = Likelihood(Weibull(), records), math.nan
        p_value = weibull.p_value(Likelihood(Exponential(), records, shapes(1)))
        rises = weibull.best[FORM] > 0
    else:
        exposures = records.exposure(records.failed.each())
        terms, total = len(exposures) - 1, float(exposures[:-1].sum() / exposures[-1])
        p_value = min(2 * _sum_of_uniforms_below(min(total, terms - total), terms), 1.0)
        statistic, rises = total / terms, total > terms / 2
    verdict = "wear-out" if rises else "early failures"
    shown = p_value < 1 - confidence
    return WearOut(verdict=verdict if shown else "not shown", p_value=p_value, statistic=statistic)


def _sum_of_uniforms_below(value: float, terms: int) -> float:
    if terms > _MOST_TERMS:
        return float(special.ndtr((value - terms / 2) / math.sqrt(terms / 12)))
    from scipy.stats import irwinhall

    return float(irwinhall.cdf(value, terms))
