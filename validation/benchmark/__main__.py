"""Prints the figures of docs/background/performance.md, and fails if one misses its target."""

import math
import sys
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import simdep
from validation.benchmark.scale import footprint, start_up
from validation.benchmark.timing import in_turns, rates, seconds_of
from validation.benchmark.workloads import SCENARIO, Workload, draw_variates

PLAIN = Workload("10 pairs")
TWO_FITTERS = Workload("10 pairs, 2 fitters", fitters=2)
LARGE = Workload("500 pairs, 1 y", pairs=500, hours=8760.0)
RARE = {
    "duplex-nine-nines": "unreliability",
    "radio-block-centre": "steady_unavailability",
    "weibull-triplex": "steady_unavailability",
    "quadruplex-one-repairer": "steady_unavailability",
}


class Line(NamedTuple):
    what: str
    figure: float
    detail: str = ""
    least: float = 0.0
    most: float = math.inf

    @property
    def met(self) -> bool:
        return self.least <= self.figure <= self.most

    def __str__(self) -> str:
        target = f"≥ {self.least:g}" if self.least else f"≤ {self.most:g}"
        target = target if self.least or self.most < math.inf else ""
        verdict = "" if self.met else ", missed"
        return f"| {self.what} | {self.figure:.3g} | {target}{verdict} | {self.detail} |"


def against_the_peer() -> Iterator[Line]:
    for workload, count, least in (PLAIN, 6000, 3), (TWO_FITTERS, 3000, 6), (LARGE, 400, 4):
        ours, peer = rates((workload.ours(), count * least), (workload.peer(), count))
        detail = f"{ours:,.0f} and {peer:,.0f} replications a second"
        yield Line(f"Speed over RePyability's: {workload.name}", ours / peer, detail, least)


def time_to_precision() -> Iterator[Line]:
    """Project each side's time to ±0.1% from its time and standard error on a shorter run."""
    run_peer = TWO_FITTERS.peer_result()
    ours, peer = partial(TWO_FITTERS.simulate, 20_000), partial(run_peer, 3000, True)
    found = ours()["unavailability"]
    errors = found.std_error, peer().mean_availability_interval().standard_error
    our_time, peer_time = (
        seconds * (1.96 * error / (0.001 * found.estimate)) ** 2
        for seconds, error in zip(in_turns(ours, peer), errors, strict=True)
    )
    what = "Time to ±0.1% with 2 fitters: RePyability's, with its control variate, over ours"
    yield Line(what, peer_time / our_time, f"{peer_time:.0f} s and {our_time:.0f} s", 1)


def against_plain_tools() -> Iterator[Line]:
    compiled, processes, plain = rates(
        (PLAIN.ours(), 15_000), (PLAIN.ours(engine="simpy"), 24), (PLAIN.plain_simpy, 100)
    )
    detail = f"which does {plain:,.0f} replications a second"
    yield Line("Speed over a plain SimPy model's", compiled / plain, detail)
    yield Line("The same for the SimPy engine", processes / plain)
    run = partial(PLAIN.simulate, 15_000)
    events = run().events
    ours, drawing = in_turns(run, partial(draw_variates, events))
    detail = f"{1e9 * ours / events:.0f} ns an event, {1e9 * drawing / events:.0f} ns a variate"
    yield Line("Speed over NumPy's in merely drawing the variates", drawing / ours, detail)


def cores_and_size() -> Iterator[Line]:
    one, two = rates((PLAIN.ours(), 50_000), (PLAIN.ours(jobs=2), 50_000))
    yield Line("Two cores over one", two / one, least=1.8)
    small, large = footprint(1000), footprint(10_000)
    detail = f"{large.loading:.2f} s and {small.loading:.2f} s"
    yield Line("Loading 10,000 units over 1,000", large.loading / small.loading, detail, most=13)
    detail = f"{1e9 * large.event:.0f} ns and {1e9 * small.event:.0f} ns"
    yield Line("An event at 10,000 units over 1,000", large.event / small.event, detail, most=2)
    yield Line("Peak memory at 10,000 units, MB", large.megabytes, most=500)


def waiting_times() -> Iterator[Line]:
    first, later = start_up()
    yield Line("A first compiled run, s", first, "compiling included", most=30)
    yield Line("A later one, s", later, "the whole command", most=2)
    for name, measure in RARE.items():
        model = simdep.load(SCENARIO.with_stem(name))
        run = partial(simdep.simulate, model, measures=[measure], precision="5%", seed=1, jobs=1)
        detail = f"`{measure}` {run()[measure].estimate:.2g}"
        yield Line(f"`{name}` to ±5%, s", seconds_of(run), detail, most=10)


def main() -> int:
    print("| What | Figure | Target | From |\n|---|---|---|---|")
    missed = False
    parts = against_the_peer, time_to_precision, against_plain_tools, cores_and_size, waiting_times
    for part in parts:
        for line in part():
            print(line, flush=True)
            missed |= not line.met
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
