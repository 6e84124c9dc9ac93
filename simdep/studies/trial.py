"""Measures some variants of a model together: exactly, in pairs, or apart where they are rare."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

from simdep.estimate.estimators.experiment import Reason
from simdep.estimate.estimators.observations import as_reported
from simdep.estimate.estimators.rare.weights import can_be_rare
from simdep.estimate.options import Options
from simdep.estimate.pairing import Cell, Pairing, Wanted, unpriced
from simdep.estimate.result import Simulated
from simdep.estimate.simulation import FEW_HITS, Simulation
from simdep.estimate.statistics.differences import difference, paired_difference
from simdep.plan.measures import Measure, parse_measure
from simdep.plan.tables import Plan
from simdep.studies.budget import Budget, fresh_seed
from simdep.studies.figures import Change, Figure, exact_error

_PILOT_SHARE = 0.25  # of the time, at most
_MOST_TOGETHER = 64  # the work of pairing grows with the square of this


class Trial:
    """The measures of some plans, and the differences between them.

    With `against_first`, the other plans need not be known more closely than the first. The
    measures in `rare` are given to rare-event branching without asking whether they need it.
    One that has no goal of the study's is only a step of a search.
    """

    def __init__(
        self,
        budget: Budget,
        plans: Sequence[Plan],
        names: Sequence[str],
        options: Options | None = None,
        *,
        against_first: bool = False,
        rare: Collection[str] = (),
        has_goal: bool = True,
    ) -> None:
        self._budget, self._plans, self._has_goal = budget, plans, has_goal
        self._options = options = options or budget.share(1)
        self.out_of_time = False
        self._ends = budget.seconds + options.seconds
        self._measures = {(n, m): parse_measure(m, p) for n, p in enumerate(plans) for m in names}
        self.figures: dict[Cell, Figure] = {}
        self._cautions: defaultdict[str, list[Cell]] = defaultdict(list)
        for number, plan in enumerate(plans):
            measures = tuple(self._measures[number, name] for name in names)
            for name, found in budget.solved(plan, measures).items():
                self.figures[number, name] = _figure(found.value, found.value, found.value, "exact")
        unsolved = [cell for cell in self._measures if cell not in self.figures]
        apart = self._too_rare(unsolved, rare)
        share = 1 - len(apart) / max(len(unsolved), 1)
        together = self._wanted(cell for cell in unsolved if cell not in apart)
        pairing = Pairing(together, self._for(share), 0 if against_first else None)
        self._read(pairing)
        self._batches = cache(pairing.batches)
        self._unpriced = cache(lambda number: unpriced(plans[number]))
        self._run_apart(self._wanted(cell for cell in unsolved if cell in apart))

    def of(self, number: int, names: Iterable[str]) -> dict[str, Figure]:
        return {name: self.figures[number, name] for name in names}

    def change(self, name: str, number: int, since: int = 0) -> Change:
        """Give a measure of one plan, less that of another."""
        new, old = self.figures[number, name], self.figures[since, name]
        if number == since:
            return Change(estimate=new.estimate, change=0.0, low=0.0, high=0.0, method="exact")
        group = next((g for g in self._batches(name) if number in g and since in g), None)
        method = "paired" if group else "independent"
        if new.exact and old.exact:
            change = 0.0 if new.estimate == old.estimate else new.estimate - old.estimate
            if math.isfinite(change) and abs(change) <= exact_error(name, old.estimate):
                change = 0.0
            method, low, high = "exact", change, change
        elif group:
            pair, same = (
                (group[number], group[since]),
                self._unpriced(number) == self._unpriced(since),
            )
            change, low, high = paired_difference(
                new, old, pair, self._options.tail, same_events=same
            )
        else:
            change, low, high = difference(new, old)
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
        self._budget.note(run, replications, has_goal=self._has_goal)
        self.out_of_time |= run.stop == Reason.TIME

    def _for(self, share: float) -> Options:
        """Give the options for a share of the time that is left."""
        left = 0.0 if self._budget.interrupted else max(self._ends - self._budget.seconds, 0.0)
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
        return self._budget.scarce(self._wanted(cells), self._for(_PILOT_SHARE))

    def _read(self, pairing: Pairing) -> None:
        findings = pairing.findings(self._options.tail)
        self._note(pairing, max((count for _, count in findings.values()), default=0))
        for cell, (finding, count) in findings.items():
            plan = self._plans[cell[0]]
            shown = as_reported(finding.interval, self._measures[cell].definition, plan)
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
            for warning in result.warnings[len(plan.warnings) :]:
                names, _, caution = warning.partition(": ")
                if not caution.startswith(("the time limit", "the run was interrupted")):
                    self._cautions[caution] += ((number, name) for name in names.split(", "))


def measure_each(
    budget: Budget,
    plans: Sequence[Plan],
    names: Sequence[str],
    labels: Sequence[str],
    options: Options,
) -> tuple[list[dict[str, Figure]], list[str]]:
    """Give the figures of any number of plans, and the warnings."""
    figures, warnings, ends = [], [], budget.seconds + options.seconds
    for first in range(0, len(plans), _MOST_TOGETHER):
        some = plans[first : first + _MOST_TOGETHER]
        seconds = max(ends - budget.seconds, 0.0) * len(some) / (len(plans) - first)
        trial = Trial(budget, some, names, replace(options, seconds=seconds))
        figures += [trial.of(number, names) for number in range(len(some))]
        warnings += trial.warnings(labels[first : first + _MOST_TOGETHER])
    return figures, warnings


def _figure(estimate: float, low: float, high: float, method: str, replications: int = 0) -> Figure:
    return Figure(estimate=estimate, low=low, high=high, method=method, replications=replications)


def _scarcity(figure: Figure, hits: float) -> str | None:
    if figure.exact or hits >= FEW_HITS:
        return None
    if not figure.replications:
        return "no replication came to an end, so nothing is known."
    return f"under {FEW_HITS} replications bear on this, so go by the interval, not the estimate."
