"""Measures the variants of a model: exactly where that is quick, and else on common random numbers.

A `Bench` serves one study and keeps its account. Each `Trial` measures some variants together.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from functools import cache
from typing import Any, TypedDict, Unpack

from simdep.estimate.differences import difference
from simdep.estimate.experiment import Reason
from simdep.estimate.gauges import as_reported
from simdep.estimate.options import Options, read_options
from simdep.estimate.pairing import Cell, Pairing, Wanted, can_be_rare, pilot
from simdep.estimate.records import heading
from simdep.estimate.result import Simulated
from simdep.estimate.simulation import Simulation
from simdep.exact.refusal import NoExactMethod
from simdep.model import Model
from simdep.model.errors import ModelError, quoted, suggest
from simdep.plan.lowering import lower
from simdep.plan.measures import Measure, parse_measure
from simdep.plan.tables import Kind, Plan
from simdep.studies.figures import Change, Figure, exact_error
from simdep.studies.quick import QuickSolver
from simdep.studies.solution import ExactValue

USUAL_SECONDS = 15.0
_SECONDS_FOR_EXACT = 12.0
_METHODS = ("auto", "exact", "simulate")
_PILOT_SHARE = 0.25  # of the time, at most
_FEW_HITS = 10
_MOST_TOGETHER = 64  # the work of pairing grows with the square of this


class StudyOptions(TypedDict, total=False):
    """The options of every study: those of `simulate`, and the `method`."""

    measures: Iterable[str] | None
    method: str
    replications: int | None
    precision: float | str | None
    max_time: float | str | None
    confidence: float | str
    seed: int | None
    engine: str
    jobs: int | None
    rare: str
    scheduler: str | None
    progress: bool | None


class Bench:
    def __init__(self, usual_seconds: float = USUAL_SECONDS, **given: Unpack[StudyOptions]) -> None:
        for key in given.keys() - StudyOptions.__optional_keys__:
            hint = suggest(key, sorted(StudyOptions.__optional_keys__))
            raise TypeError(f'there is no option "{key}". {hint}')
        rest: dict[str, Any] = dict(given)
        self.asked = _read_names(rest.pop("measures", None))
        self.method: str = rest.pop("method", "auto")
        if self.method not in _METHODS:
            hint = suggest(str(self.method), _METHODS)
            raise ModelError(f"cannot be {quoted(self.method)}. {hint}", "method")
        if all(rest.get(key) is None for key in ("replications", "precision", "max_time")):
            rest["max_time"] = usual_seconds
        self.options = read_options(**rest)
        self.solver = QuickSolver(math.inf if self.method == "exact" else _SECONDS_FOR_EXACT)
        self.seconds, self.stops = 0.0, {Reason.EXACT}
        self._engine: str | None = None
        self._events = self._replications = 0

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
        self._events += run.events
        self._engine = run.engine or self._engine
        self._replications = max(self._replications, replications)

    def account(self, plan: Plan, names: Iterable[str], warnings: Iterable[str]) -> dict[str, Any]:
        """Give the fields that the results of all studies have."""
        stop = next(reason for reason in reversed(Reason) if reason in self.stops)
        return heading(plan) | {
            "units": {name: parse_measure(name, plan).unit(plan) for name in names},
            "warnings": tuple(dict.fromkeys([*plan.warnings, *warnings, *self._cut_short(stop)])),
            "engine": self._engine,
            "seed": self.options.seed,
            "confidence": self.options.confidence,
            "replications": self._replications,
            "events": self._events,
            "seconds": self.seconds,
            "stop": stop.value,
        }

    def solved(self, plan: Plan, measures: tuple[Measure, ...]) -> dict[str, ExactValue]:
        if self.method == "simulate":
            return {}
        solved, unsolved = self.solver.solve(plan, measures)
        if unsolved and self.method == "exact":
            raise NoExactMethod("\n".join(f"{name}: {why}" for name, why in unsolved.items()))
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
        goal = f"{options.replications} replications"
        if options.precision:
            goal = f"a precision of {100 * options.precision:g}%"
        return [f"the time limit{limit} came before {goal}. Raise it with --max-time."]


class Trial:
    """The measures of some plans, and the differences between them.

    With `against_first`, the other plans need not be known more closely than the first. The
    measures in `rare` are given to rare-event branching without asking whether they need it.
    One that has no goal of the study's is only a step of a search.
    """

    def __init__(
        self,
        bench: Bench,
        plans: Sequence[Plan],
        names: Sequence[str],
        options: Options | None = None,
        *,
        against_first: bool = False,
        rare: Collection[str] = (),
        has_goal: bool = True,
    ) -> None:
        self._bench, self._plans, self._has_goal = bench, plans, has_goal
        self._options = options = options or bench.share(1)
        self.out_of_time = False
        self._ends = bench.seconds + options.seconds
        self._measures = {(n, m): parse_measure(m, p) for n, p in enumerate(plans) for m in names}
        self.figures: dict[Cell, Figure] = {}
        self._cautions: defaultdict[str, list[Cell]] = defaultdict(list)
        for number, plan in enumerate(plans):
            measures = tuple(self._measures[number, name] for name in names)
            for name, found in bench.solved(plan, measures).items():
                self.figures[number, name] = _figure(found.value, found.value, found.value, "exact")
        unsolved = [cell for cell in self._measures if cell not in self.figures]
        apart = self._too_rare(unsolved, rare)
        share = 1 - len(apart) / max(len(unsolved), 1)
        together = self._wanted(cell for cell in unsolved if cell not in apart)
        pairing = Pairing(together, self._for(share), 0 if against_first else None)
        self._read(pairing)
        self.correlations = cache(pairing.correlations)
        self._run_apart(self._wanted(cell for cell in unsolved if cell in apart))

    def of(self, number: int, names: Iterable[str]) -> dict[str, Figure]:
        return {name: self.figures[number, name] for name in names}

    def change(self, name: str, number: int, since: int = 0) -> Change:
        """Give a measure of one plan, less that of another."""
        new, old = self.figures[number, name], self.figures[since, name]
        correlation = self.correlations(name).get((number, since))
        if number == since:
            return Change(estimate=new.estimate, change=0.0, low=0.0, high=0.0, method="exact")
        method = "independent" if correlation is None else "paired"
        if new.exact and old.exact:
            change = 0.0 if new.estimate == old.estimate else new.estimate - old.estimate
            if math.isfinite(change) and abs(change) <= exact_error(name, old.estimate):
                change = 0.0
            method, low, high = "exact", change, change
        else:
            change, low, high = difference(new, old, correlation or 0.0)
        return Change(estimate=new.estimate, change=change, low=low, high=high, method=method)

    def warnings(self, labels: Sequence[str]) -> list[str]:
        """Give each caution once, after the measures and the plans that it concerns."""
        lines = []
        for caution, cells in self._cautions.items():
            names = ", ".join(dict.fromkeys(name for _, name in cells))
            plans = list(dict.fromkeys(labels[number] for number, _ in cells))
            more = f"; and {len(plans) - 3} more" if len(plans) > 3 else ""
            where = f" ({'; '.join(plans[:3])}{more})" if len(plans) < len(labels) else ""
            lines.append(f"{names}{where}: {caution}")
        return lines

    def _note(self, run: Pairing | Simulated[Any], replications: int) -> None:
        self._bench.note(run, replications, has_goal=self._has_goal)
        self.out_of_time |= run.stop == Reason.TIME

    def _for(self, share: float) -> Options:
        """Give the options for a share of the time that is left."""
        left = 0.0 if self._bench.interrupted else max(self._ends - self._bench.seconds, 0.0)
        return replace(self._options, seconds=max(left * share if share else 0.0, 1e-9))

    def _wanted(self, cells: Iterable[Cell]) -> Wanted:
        wanted: dict[int, tuple[Plan, list[Measure]]] = {}
        for number, name in cells:
            entry = wanted.setdefault(number, (self._plans[number], []))
            entry[1].append(self._measures[number, name])
        return wanted

    def _too_rare(self, cells: list[Cell], named: Collection[str]) -> set[Cell]:
        if self._options.rare == "on":
            return {cell for cell in cells if can_be_rare(self._measures[cell])}
        if self._options.rare == "off":
            return {cell for cell in cells if cell[1] in named}
        return self._bench.scarce(self._wanted(cells), self._for(_PILOT_SHARE))

    def _read(self, pairing: Pairing) -> None:
        findings = pairing.findings(self._options.tail)
        self._note(pairing, max((count for _, count in findings.values()), default=0))
        for cell, (finding, count) in findings.items():
            plan = self._plans[cell[0]]
            shown = as_reported(finding.interval, self._measures[cell].quantity, plan)
            method = "exact" if finding.settled is Reason.EXACT else "simulated"
            middle, low, high = (float(p[0]) for p in (shown.estimate, shown.low, shown.high))
            self.figures[cell] = _figure(middle, low, high, method, count)
            if caution := finding.warning or _scarcity(self.figures[cell], shown.hits[0]):
                self._cautions[caution].append(cell)

    def _run_apart(self, wanted: Wanted) -> None:
        """Estimate rare measures plan by plan, each on a seed of its own."""
        for done, (number, (plan, measures)) in enumerate(wanted.items()):
            options = self._for(1 / (len(wanted) - done))
            rare = "on" if options.rare == "off" else options.rare
            options = replace(options, seed=fresh_seed(options.seed, number), rare=rare)
            result = Simulation(plan, measures, options).result()
            self._note(result, result.replications)
            for name, row in result.items():
                method = "exact" if row.exact else row.sampling.replace("plain", "simulated")
                figure = _figure(row.estimate, row.low, row.high, method, row.replications)
                self.figures[number, name] = figure
            for warning in set(result.warnings) - set(plan.warnings):
                names, _, caution = warning.partition(": ")
                if not caution.startswith(("the time limit", "the run was interrupted")):
                    self._cautions[caution] += ((number, name) for name in names.split(", "))


def measure_each(
    bench: Bench,
    plans: Sequence[Plan],
    names: Sequence[str],
    labels: Sequence[str],
    options: Options,
) -> tuple[list[dict[str, Figure]], list[str]]:
    """Give the figures of any number of plans, and the warnings."""
    figures, warnings, ends = [], [], bench.seconds + options.seconds
    for first in range(0, len(plans), _MOST_TOGETHER):
        some = plans[first : first + _MOST_TOGETHER]
        seconds = max(ends - bench.seconds, 0.0) * len(some) / (len(plans) - first)
        trial = Trial(bench, some, names, replace(options, seconds=seconds))
        figures += [trial.of(number, names) for number in range(len(some))]
        warnings += trial.warnings(labels[first : first + _MOST_TOGETHER])
    return figures, warnings


def plan_of(model: Model) -> Plan:
    if not isinstance(model, Model):
        raise TypeError(f"a Model is needed, not a {type(model).__name__}. Use simdep.load(path).")
    return lower(model)


def fresh_seed(seed: int, *numbers: int) -> int:
    """Derive a seed whose draws have nothing in common with those of `seed`."""
    from numpy.random import SeedSequence

    return int(SeedSequence(seed, spawn_key=numbers).generate_state(1, "uint64")[0] >> 1)


def _figure(estimate: float, low: float, high: float, method: str, replications: int = 0) -> Figure:
    return Figure(estimate=estimate, low=low, high=high, method=method, replications=replications)


def _scarcity(figure: Figure, hits: float) -> str | None:
    if figure.exact or hits >= _FEW_HITS:
        return None
    if not figure.replications:
        return "no replication came to an end, so nothing is known."
    return f"under {_FEW_HITS} replications bear on this, so go by the interval, not the estimate."


def _read_names(names: Iterable[str] | None) -> list[str]:
    if names is None:
        return []
    names = [names] if isinstance(names, str) else list(names)
    if not names or not all(isinstance(name, str) for name in names):
        raise ModelError('must be a list of names, such as ["availability"].', "measures")
    return list(dict.fromkeys(names))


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
