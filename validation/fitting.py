"""How often the intervals of `fit` hold a known truth: `python -m validation.fitting [RUNS]`.

The records are simulated here, with none of the code that fits them.
"""

import math
import sys
from collections import defaultdict
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import Generator

from simdep.studies.fitting.families import Weibull
from simdep.studies.fitting.likelihood import Likelihood, shapes
from simdep.studies.fitting.logbook import Logbook, Reading
from simdep.studies.fitting.profile import FORM, SIZE, Profiles
from simdep.studies.fitting.reading import read_records
from simdep.studies.fitting.three_parameters import CrowAmsaa, Kijima, Located

SHAPE, SCALE = 2.5, 1000.0
Columns = dict[str, Any]


def suspended(rng: Generator, size: int = 20, location: float = 0.0) -> Columns:
    lives = location + SCALE * rng.weibull(SHAPE, size)
    ends = location + rng.uniform(400, 1700, size)
    return {"time": np.minimum(lives, ends), "failed": lives < ends}


def inspected(rng: Generator, size: int = 30, gap: float = 300.0) -> Columns:
    good = SCALE * rng.weibull(SHAPE, size) // gap * gap
    failed = good < 5 * gap
    found = np.where(failed, good + gap, 5 * gap)
    return {"time": found, "failed": failed, "last_good": np.where(failed, good, np.nan)}


def taken_over(rng: Generator, size: int = 60) -> Columns:
    lives, entered = SCALE * rng.weibull(SHAPE, size), rng.uniform(0, 1000, size)
    lives, entered = lives[lives > entered], entered[lives > entered]
    ends = entered + 500
    return {"time": np.minimum(lives, ends), "failed": lives < ends, "entered": entered}


def few_early(rng: Generator) -> Columns:
    lives = 1e12 * rng.weibull(0.3, 2500)
    early = lives[lives < 8760].tolist()
    ones = [1] * len(early)
    return {"time": [*early, 8760], "failed": [*ones, 0], "count": [*ones, 2500 - len(early)]}


def repaired(rng: Generator, restoration: float, kijima: int, machines: int = 8) -> Columns:
    rows = []
    for machine in range(machines):
        clock, age, end = 0.0, 0.0, rng.uniform(2000, 4000)
        while True:
            run = SCALE * ((age / SCALE) ** SHAPE + rng.exponential()) ** (1 / SHAPE) - age
            clock += run
            rows.append((f"m{machine}", min(clock, end), clock < end))
            if clock >= end:
                break
            age = age + (1 - restoration) * run if kijima == 1 else (1 - restoration) * (age + run)
    return dict(zip(("unit", "time", "failed"), zip(*rows, strict=True), strict=True))


def _read(columns: Columns) -> Logbook:
    return read_records(columns, None, Reading(recurrent="unit" in columns))


def _weibull(columns: Columns) -> Likelihood:
    return Likelihood(Weibull(), _read(columns).lives())


def _kijima(rng: Generator, restoration: float, kind: int) -> Kijima:
    return Kijima(_read(repaired(rng, restoration, kind)).histories(), kind, shapes(None))


Fitter = Callable[[Generator], Likelihood | Kijima | Located]
_USUAL = (SCALE, SHAPE)
CASES: dict[str, tuple[Fitter, tuple[float, ...]]] = {
    "suspensions": (lambda rng: _weibull(suspended(rng)), _USUAL),
    "inspections": (lambda rng: _weibull(inspected(rng)), _USUAL),
    "taken over": (lambda rng: _weibull(taken_over(rng)), _USUAL),
    "few early": (lambda rng: _weibull(few_early(rng)), (1e12, 0.3)),
    "location": (lambda rng: Located(_read(suspended(rng, 100, 2000)).lives()), (*_USUAL, 2000)),
    "Crow-AMSAA": (
        lambda rng: CrowAmsaa(_read(repaired(rng, 0, 1, 2)).histories(), shapes(None)),
        _USUAL,
    ),
    "Kijima I": (lambda rng: _kijima(rng, 0.7, 1), (*_USUAL, 0.7)),
    "Kijima II": (lambda rng: _kijima(rng, 0.5, 2), (*_USUAL, 0.5)),
}


def _b10_is_covered(likelihood: Profiles, rng: Generator) -> bool:
    """Judge the joint draws by a figure that rests on both parameters, as an overhaul does."""
    draws = [likelihood.draw(shares) for shares in rng.random((199, 2)).tolist()]
    tenth = math.log(-math.log(0.9))
    lives = sorted(at[SIZE] + tenth * math.exp(-at[FORM]) for at in draws)
    return lives[4] < math.log(SCALE) + tenth / SHAPE < lives[-5]


def main(runs: int) -> None:
    for name, (fitter, truth) in CASES.items():
        rng, held, failures = np.random.default_rng(1), defaultdict(list), []
        for _ in range(runs // 2 if "Kijima" in name else runs):
            likelihood = fitter(rng)
            if likelihood.failures > 2 and likelihood.has_peak:
                failures.append(likelihood.failures)
                for which, value in enumerate(truth):
                    low, high = likelihood.limits(which, 0.95)
                    held[likelihood.name_of(which)].append(low <= value <= high)
                if name == "suspensions":
                    held["B10 life by joint draws"].append(_b10_is_covered(likelihood, rng))
        shares = ", ".join(f"{key} {np.mean(each):.1%}" for key, each in held.items())
        print(f"{name}: {len(failures)} fits of {np.mean(failures):.0f} failures: {shares}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 200)
