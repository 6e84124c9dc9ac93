"""What the trials of one study share: its options, its ration of time, and its account."""

import math
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, Unpack

from simdep.estimate.estimators.experiment import Reason, overall_reason
from simdep.estimate.options import Options, RunOptions, read_choice, read_options, refuse_unknown
from simdep.estimate.pairing import Cell, Pairing, Wanted, pilot
from simdep.estimate.records import heading
from simdep.estimate.result import Simulated
from simdep.exact.refusal import refusal_of
from simdep.plan.measures import Measure, parse_measure, read_names
from simdep.plan.tables import Kind, Plan
from simdep.studies.solution import ExactValue
from simdep.studies.timed_solver import TimedSolver

USUAL_SECONDS = 15.0
_SECONDS_FOR_EXACT = 12.0
_METHODS = ("auto", "exact", "simulate")


class StudyOptions(RunOptions, total=False):
    """The options of every study: those of `simulate`, and the `method`."""

    measures: Iterable[str] | None
    method: str


class Budget:
    def __init__(self, usual_seconds: float = USUAL_SECONDS, **given: Unpack[StudyOptions]) -> None:
        refuse_unknown(given, StudyOptions.__optional_keys__)
        rest: dict[str, Any] = dict(given)
        names = rest.pop("measures", None)
        self.asked = [] if names is None else read_names(names)
        self.method = read_choice("method", rest.pop("method", "auto"), _METHODS)
        if all(rest.get(key) is None for key in ("replications", "precision", "max_time")):
            rest["max_time"] = usual_seconds
        self.options = read_options(**rest)
        ration = math.inf if self.method == "exact" else _SECONDS_FOR_EXACT
        self.solver = TimedSolver(ration, self.options.progress)
        self.seconds, self.stops = 0.0, {Reason.EXACT}
        self._engine: str | None = None
        self.events = self._replications = 0

    @property
    def seconds_left(self) -> float:
        return max(self.options.seconds - self.seconds, 0.0)

    @property
    def interrupted(self) -> bool:
        return Reason.INTERRUPTED in self.stops

    def names(self, plan: Plan) -> list[str]:
        """Name the measures that were asked for, or the model's, or else a few usual ones."""
        return self.asked or list(plan.measures) or _usual(plan)

    def note(
        self, run: Pairing | Simulated[Any], replications: int, *, has_goal: bool = True
    ) -> None:
        """Enter a run in the account. One that has no goal of the study's cannot fall short."""
        self.seconds += run.seconds
        if has_goal or run.stop == Reason.INTERRUPTED:
            self.stops.add(Reason(run.stop))
        self.events += run.events
        self._engine = run.engine or self._engine
        self._replications = max(self._replications, replications)

    @contextmanager
    def on_the_clock(self, *, unless: bool = False) -> Iterator[None]:
        """Count the setting up as well, which outweighs the simulation in many short runs."""
        seconds, began = self.seconds, time.perf_counter()
        yield
        if not unless:
            self.seconds = max(self.seconds, seconds + time.perf_counter() - began)

    def account(self, plan: Plan, names: Iterable[str], warnings: Iterable[str]) -> dict[str, Any]:
        """Give the fields that the results of all studies have."""
        stop = overall_reason(self.stops)
        return heading(plan) | {
            "units": {name: parse_measure(name, plan).unit(plan) for name in names},
            "warnings": tuple(dict.fromkeys([*plan.warnings, *warnings, *self._cut_short(stop)])),
            "engine": self._engine,
            "seed": self.options.seed,
            "confidence": self.options.confidence,
            "replications": self._replications,
            "events": self.events,
            "seconds": self.seconds,
            "stop": stop.value,
        }

    def solved(self, plan: Plan, measures: tuple[Measure, ...]) -> dict[str, ExactValue]:
        if self.method == "simulate":
            return {}
        solved, unsolved = self.solver.solve(plan, measures)
        if unsolved and self.method == "exact":
            raise refusal_of(unsolved)
        return solved

    def scarce(self, wanted: Wanted, options: Options) -> set[Cell]:
        """Make a short run, and give the cells that are too rare for plain pairs."""
        run = pilot(wanted, options)
        self.note(run, 0, has_goal=False)
        return run.scarce()

    def share(self, part: float) -> Options:
        """Give the options for a part of the time that is left."""
        return replace(self.options, seconds=self.seconds_left * part)

    def _cut_short(self, stop: Reason) -> list[str]:
        options = self.options
        if stop is Reason.INTERRUPTED:
            return ["the study was interrupted; this is what was known by then."]
        if stop is not Reason.TIME:
            return []
        limit = f" of {options.seconds:g} s" if math.isfinite(options.seconds) else ""
        return [f"the time limit{limit} came before {options.goal}. Raise it with --max-time."]


def fresh_seed(seed: int, *numbers: int) -> int:
    """Derive a seed whose draws have nothing in common with those of `seed`."""
    from numpy.random import SeedSequence

    return int(SeedSequence(seed, spawn_key=numbers).generate_state(1, "uint64")[0] >> 1)


def _usual(plan: Plan) -> list[str]:
    steady = plan.horizon is None
    failures = "mtbf" if steady else "failures"
    names = ["steady_availability" if steady else "availability", failures]
    system = plan.nodes[plan.system]
    if system.kind is Kind.STANDBY and plan.standbys[system.detail].outage:
        names.append(f"{plan.nodes[plan.standbys[system.detail].lost].name}:{failures}")
    if plan.demand is not None:
        names.append("steady_production" if steady else "production")
    if plan.has_costs:
        names.append("steady_cost_rate" if steady else "cost")
    return names
