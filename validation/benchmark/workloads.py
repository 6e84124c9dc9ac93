"""The workload, redundant pairs in series, as simdep and each of its rivals runs it."""

import random
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import simpy
from simpy.events import ProcessGenerator

import simdep

SCENARIO = Path(__file__).parents[2] / "scenarios" / "pairs-in-series.yaml"
SHAPE, SCALE, MU, SIGMA = 2.0, 2000.0, 2.5, 0.6  # as in the scenario

Runner = Callable[[int], float]
"""Runs so many replications, and gives the unavailability, to show that all do the same work."""


@dataclass(frozen=True)
class Workload:
    name: str
    pairs: int = 10
    fitters: int | None = None
    hours: float = 87_600.0

    def model(self) -> simdep.Model:
        parameters = {"pairs": self.pairs, "fitters": self.fitters or 2 * self.pairs}
        return simdep.load(SCENARIO, parameters=parameters, horizon=self.hours)

    def simulate(self, count: int, *, engine: str = "compiled", jobs: int = 1) -> simdep.Result:
        return simdep.simulate(
            self.model(),
            measures=["unavailability"],
            replications=count,
            seed=1,
            engine=engine,
            jobs=jobs,
            progress=False,
        )

    def ours(self, *, engine: str = "compiled", jobs: int = 1) -> Runner:
        return lambda n: self.simulate(n, engine=engine, jobs=jobs)["unavailability"].estimate

    def peer_result(self) -> Callable[[int, bool], Any]:
        """Give a function of the replications, and of whether to use its control variate."""
        import surpyval
        from repyability import RepairableRBD

        laws = {
            "reliability": surpyval.Weibull.from_params([SCALE, SHAPE]),
            "repairability": surpyval.LogNormal.from_params([MU, SIGMA]),
        }
        pairs = [[f"{pair}a", f"{pair}b"] for pair in range(self.pairs)]
        stages = zip([["in"], *pairs], [*pairs, ["out"]], strict=True)
        edges = [(a, b) for before, after in stages for a in before for b in after]
        units = {name: dict(laws) for pair in pairs for name in pair}
        diagram = RepairableRBD(edges, units, repair_crews=self.fitters)
        return lambda count, controlled: diagram.availability(
            self.hours,
            mc_samples=count,
            seed=1,
            engine="numba",
            n_jobs=1,
            control_variate=controlled,
            conditional=False,
        )

    def peer(self) -> Runner:
        run = self.peer_result()
        return lambda count: float(1 - run(count, False).mean_availability)

    def plain_simpy(self, count: int) -> float:
        """Run the model as one would write it directly in SimPy."""
        generator = random.Random(1)
        return sum(_PlainPlant(self, generator).downtime for _ in range(count)) / count / self.hours


class _PlainPlant:
    def __init__(self, workload: Workload, generator: random.Random) -> None:
        self.env, self.generator = simpy.Environment(), generator
        self.crew = simpy.Resource(self.env, workload.fitters or 2 * workload.pairs)
        self.down = [0] * workload.pairs
        self.pairs_down = 0
        self.downtime = self.since = 0.0
        for unit in range(2 * workload.pairs):
            self.env.process(self.pump(unit // 2))
        self.env.run(until=workload.hours)
        self.count(0, 0)

    def pump(self, pair: int) -> ProcessGenerator:
        while True:
            yield self.env.timeout(self.generator.weibullvariate(SCALE, SHAPE))
            self.count(pair, 1)
            with self.crew.request() as request:
                yield request
                yield self.env.timeout(self.generator.lognormvariate(MU, SIGMA))
            self.count(pair, -1)

    def count(self, pair: int, step: int) -> None:
        self.downtime += (self.env.now - self.since) * (self.pairs_down > 0)
        self.since = self.env.now
        self.pairs_down += (self.down[pair] + step == 2) - (self.down[pair] == 2)
        self.down[pair] += step


def draw_variates(count: int) -> None:
    """Draw as many lives and repair times as that many events need, and do nothing with them."""
    generator, block = np.random.default_rng(1), 10_000
    for _ in range(count // (2 * block)):
        generator.weibull(SHAPE, block)
        generator.lognormal(MU, SIGMA, block)
