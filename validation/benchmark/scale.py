"""Costs that only a fresh process shows: starting, compiling, loading and peak memory."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from validation.benchmark.timing import seconds_of
from validation.benchmark.workloads import SCENARIO, Workload


class Footprint(NamedTuple):
    loading: float  # seconds, from the file to the end of a first short replication
    event: float  # seconds
    megabytes: float


def start_up() -> tuple[float, float]:
    """Give the seconds of a short compiled run with an empty cache, and of the next."""
    options = ["--measure", "downtime", "--replications", "2", "--engine", "compiled"]
    command = [sys.executable, "-m", "simdep", "run", str(SCENARIO), *options]
    with tempfile.TemporaryDirectory() as cache:
        # An installed package has its bytecode, so a checkout may keep its own.
        env = os.environ | {"SIMDEP_CACHE_DIR": cache, "PYTHONDONTWRITEBYTECODE": ""}
        first, second = (
            seconds_of(lambda: subprocess.run(command, env=env, capture_output=True, check=True))
            for _ in range(2)
        )
    return first, second


def footprint(units: int) -> Footprint:
    command = [sys.executable, "-m", __spec__.name, str(units)]
    return Footprint(*json.loads(subprocess.run(command, capture_output=True, check=True).stdout))


def _measure(units: int) -> Footprint:
    Workload("warm-up").simulate(2)
    loading = seconds_of(lambda: Workload("short", units // 2, hours=1.0).simulate(1))
    result = Workload("long", units // 2).simulate(400_000 // units)
    return Footprint(loading, result.seconds / result.events, _peak_megabytes())


def _peak_megabytes() -> float:
    """Ask Linux itself: `getrusage` would give the parent's peak, if that is higher."""
    peak = Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]
    return int(peak) * 1024 / 1e6


if __name__ == "__main__":
    print(json.dumps(_measure(int(sys.argv[1]))))
