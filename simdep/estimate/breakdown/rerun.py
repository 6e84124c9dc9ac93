"""Runs the first missions of a result again, with fuller accounts and without single causes.

How many are run depends on counts of events, not on the clock, so a seeded run repeats.
"""

import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import islice
from typing import TypeVar

import numpy as np
from joblib import cpu_count

from simdep.engine.interface import Floats, Loss, Stop, period_ends
from simdep.estimate.breakdown.losses import MOST_PAIRS, Cause, Losses
from simdep.estimate.breakdown.removal import without
from simdep.estimate.breakdown.years import Years
from simdep.estimate.estimators.context import RunContext
from simdep.estimate.estimators.details import Table
from simdep.estimate.estimators.experiment import Summary
from simdep.estimate.options import Options
from simdep.estimate.running.engines import Engines
from simdep.model.errors import ModelError
from simdep.plan.accounts import Account
from simdep.plan.tables import Plan

# The work of a mission is taken to be its events and the numbers that it hands back.
_WORK_FOR_TABLES, _WORK_FOR_REGAIN = 100_000_000, 25_000_000
_WORK_ON_SIMPY = 200_000  # for the regain, where the compiled engine is ruled out
_WORTH_COMPILING = 100_000
_CHUNK = 2_000_000
_FEWEST_PAIRS, _MOST_REMOVED = 20, 40

Given = TypeVar("Given")
Found = TypeVar("Found")


class Rerun:
    def __init__(
        self, context: RunContext, options: Options, engines: Engines, missions: Summary
    ) -> None:
        self._context, self._options, self._engines = context, options, engines
        self._missions, plan = missions, context.plan
        self._count = missions.samples["each downtime"].amounts.count
        self._events = missions.events / missions.replications + len(plan.nodes)
        self._numbers = len(plan.nodes) * (len(period_ends(plan)) + len(Loss))

    def tables(self) -> dict[str, Table]:
        context, tail, work = self._context, self._options.tail, self._events + self._numbers
        count = min(self._count, max(int(_WORK_FOR_TABLES / work), _FEWEST_PAIRS))
        size, engine = max(int(_CHUNK / work), 1), self._engines.current
        years = Years(context, tail)
        losses = None if context.plan.demand is None else Losses(context, tail)
        for chunk in self._each(
            lambda first, stop: engine.breakdowns(first, min(size, count - first), stop),
            range(0, count, size),
        ):
            years.add(chunk.yearly)
            if losses:
                demanded = len(chunk.losses) * (context.plan.horizon or 0.0)
                if context.plan.demand_varies:
                    demanded = float(chunk.yearly[Account.DEMANDED].sum())
                losses.add(chunk.losses, demanded)
        tables = {"yearly": years.table(self._missions)}
        if losses:
            tables["losses"] = losses.table({} if context.extended else self._remaining(losses))
        return tables

    def _remaining(self, losses: Losses) -> dict[Cause, Floats]:
        """Give the loss that is left in each of the first missions, without each large cause."""
        budget = _WORK_ON_SIMPY if self._options.engine == "simpy" else _WORK_FOR_REGAIN
        missions = int(budget / self._events)
        ranked = sorted(losses.ranked(), key=lambda cause: cause.by != "kind")
        most = min(missions // min(_FEWEST_PAIRS, losses.kept), _MOST_REMOVED)
        plans = dict(islice(self._removals(ranked), most))
        if not plans:
            return {}
        count = min(missions // len(plans), losses.kept, MOST_PAIRS)
        if self._engines.may_change and count * len(plans) * self._events > _WORTH_COMPILING:
            self._engines.change_over()

        def run(plan: Plan, stop: Stop) -> Floats | None:
            engine = self._engines.like_current(plan)
            size = max(_CHUNK // engine.row_size, 1)
            with suppress(ModelError):  # as where work that takes no time recurs without end
                chunks = (
                    engine.missions(first, min(size, count - first), stop)
                    for first in range(0, count, size)
                )
                return np.concatenate([c.accounts[Account.SHORTFALL][:, 0] for c in chunks])
            return None

        found = zip(plans, self._each(run, plans.values()), strict=True)
        return {cause: left for cause, left in found if left is not None}

    def _removals(self, causes: Iterable[Cause]) -> Iterator[tuple[Cause, Plan]]:
        for cause in causes:
            if plan := without(self._context.plan, cause):
                yield cause, plan

    def _each(self, run: Callable[[Given, Stop], Found], given: Iterable[Given]) -> Iterator[Found]:
        """Run on threads where the engine lets them work at once, and keep the order."""
        cancelled, waiting = threading.Event(), iter(given)
        if not self._engines.compiled:
            yield from (run(each, cancelled.is_set) for each in waiting)
            return
        jobs = self._options.jobs or cpu_count()
        with ThreadPoolExecutor(jobs) as pool:
            try:
                while some := list(islice(waiting, 2 * jobs)):
                    yield from pool.map(lambda each: run(each, cancelled.is_set), some)
            finally:
                cancelled.set()
