"""Barlow and Proschan's test of a constant failure rate, on the total time on test.

At a constant rate, failures fall evenly over the time that all the units together have run,
however they are censored. With wear-out, they come late in it.
"""

import math
from dataclasses import dataclass

from scipy import special

from simdep.studies.fitting.records import Records

_MOST_TERMS = 200  # beyond which the sum is as good as normal


@dataclass(frozen=True, kw_only=True)
class WearOut:
    verdict: str  # "wear-out", "early failures", "not shown" or "too few failures"
    p_value: float  # two-sided
    statistic: float  # 0.5 at a constant rate, and more with wear-out


def judge_wear_out(records: Records, confidence: float) -> WearOut:
    if len(records.failed.at) < 2:
        return WearOut(verdict="too few failures", p_value=math.nan, statistic=math.nan)
    exposures = records.exposure(records.failed.each())
    terms, total = len(exposures) - 1, float(exposures[:-1].sum() / exposures[-1])
    p_value = min(2 * _sum_of_uniforms_below(min(total, terms - total), terms), 1.0)
    verdict = "wear-out" if total > terms / 2 else "early failures"
    shown = p_value < 1 - confidence
    return WearOut(
        verdict=verdict if shown else "not shown", p_value=p_value, statistic=total / terms
    )


def _sum_of_uniforms_below(value: float, terms: int) -> float:
    if terms > _MOST_TERMS:
        return float(special.ndtr((value - terms / 2) / math.sqrt(terms / 12)))
    from scipy.stats import irwinhall

    return float(irwinhall.cdf(value, terms))
