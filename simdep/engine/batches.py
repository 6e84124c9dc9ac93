"""The part of an engine that does not depend on how it waits: books in, results out."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from simdep.engine.columns import by_account, every_account, profile_columns, width, yearly_columns
from simdep.engine.interface import (
    CURVE_STEPS,
    LAST_TIME,
    Breakdowns,
    Downtime,
    Event,
    FirstFailures,
    Floats,
    LongRuns,
    Loss,
    Missions,
    Stop,
    StoppedError,
    Sums,
    period_ends,
)
from simdep.engine.ratings import rated_flows
from simdep.engine.rules.books import Books, Columns, LossLedger
from simdep.engine.rules.records import Bounded
from simdep.engine.rules.streams import fingerprint
from simdep.engine.rules.tallying import SUMS, SparseTally
from simdep.engine.tracing import describe_log
from simdep.model.errors import ModelError
from simdep.plan.accounts import Account, Amount, Subject
from simdep.plan.buffers import block_name
from simdep.plan.definitions import BY_YEAR
from simdep.plan.tables import Plan

MOST_TRACED = 10_000_000  # events, each of which takes some 400 bytes
_UNCOUNTED = (
    Account.PREVENTIVE_JOBS,
    Account.LOST_VOLUME,
    Account.SHORTFALL_TIME,
    Account.SHORTFALLS,
    Account.ON_DUTY,
    Account.CALL_OUTS,
    Account.BACKORDERS,
)
_ALWAYS_UP_TO_DATE = (Subject.NODE, Subject.PRODUCER)


class Filled(NamedTuple):
    """The lists of a batch's books, once it has run."""

    rows: Floats
    log: Floats
    down_steps: Floats
    unit_downtime: Floats
    blame: Floats
    part_steps: Floats
    whole_steps: Floats
    events: int

    @classmethod
    def of(cls, books: Books, read: Callable[[list[float]], Floats], events: int) -> "Filled":
        return cls(
            rows=read(books.rows),
            log=read(books.log),
            down_steps=read(books.down_steps),
            unit_downtime=read(books.unit_downtime),
            blame=read(books.blame.sums),
            part_steps=read(books.part_steps.sums),
            whole_steps=read(books.whole_steps),
            events=events,
        )


class BatchEngine(ABC):
    """See `interface.Engine`."""

    name: str

    def __init__(self, plan: Plan, *, seed: int, producers: Sequence[int] = ()) -> None:
        self.plan = plan
        self.seed_bits = fingerprint(str(seed))
        self.producers = () if plan.demand is None else tuple(producers) or (plan.system,)
        self._periods = tuple(period_ends(plan))
        self._accounts = every_account(plan, len(self.producers))
        self._profile = profile_columns(plan)
        # This sets the size of chunks, and so where a seeded run stops; it need only be rough.
        usual = [each for each in self._accounts if each.account not in _UNCOUNTED]
        self.row_size = width(usual) + len(BY_YEAR) * len(self._periods) + 1

    @abstractmethod
    def run(self, books: Books, first: int, count: int, stop: Stop) -> Filled: ...

    def missions(self, first: int, count: int, stop: Stop) -> Missions:
        filled = self.run(self._mission_books(count, tracing=False), first, count, stop)
        rows = _by_column(filled.rows.reshape(count, -1))
        split = width(self._profile) * len(self._periods)
        profile = rows[:, :split].reshape(count, len(self._periods), -1)
        profile = np.diff(profile, axis=1, prepend=0.0) if profile.shape[1] > 1 else profile
        return Missions(
            accounts=by_account(rows[:, split:], self._accounts),
            first_failure=rows[:, -1],
            profile={
                account: each[..., 0] if each.shape[2] == 1 else each.sum(axis=2)
                for account, each in by_account(profile, self._profile).items()
            },
            down_at=np.cumsum(filled.down_steps),
            unit_downtime=filled.unit_downtime.reshape(-1, len(Downtime)),
            step_downtime=_step_downtime(filled, self._periods[-1] / CURVE_STEPS),
            blame=_sums(filled.blame),
            events=filled.events,
        )

    def breakdowns(self, first: int, count: int, stop: Stop) -> Breakdowns:
        columns, ledger = yearly_columns(self.plan), LossLedger.of(self._rated_flows)
        split = width(columns) * len(self._periods)
        room = count * (split + len(ledger.amounts))
        books = self.open_books(room, marks=self._periods, at_each_mark=columns)
        books = replace(books, discount_rate=0.0, losses=ledger, sharing_losses=bool(ledger.rated))
        rows = self.run(books, first, count, stop).rows.reshape(count, -1)
        yearly = np.diff(rows[:, :split].reshape(count, len(self._periods), -1), axis=1, prepend=0)
        losses = rows[:, split:].reshape(count, len(ledger.rated), len(Loss))
        return Breakdowns(by_account(yearly, columns), losses)

    @cached_property
    def _rated_flows(self) -> tuple[float, ...]:
        return () if self.plan.demand is None else rated_flows(self.plan)

    def long_runs(self, first: int, warm_ups: Floats, window: float, stop: Stop) -> LongRuns:
        count = len(warm_ups)
        books = self.open_books(
            count * 3 * width(self._accounts),
            marks=(0.0, window / 2, window),
            offsets=tuple(warm_ups.tolist()),
            at_each_mark=self._accounts,
        )
        filled = self.run(books, first, count, stop)
        readings = filled.rows.reshape(count, 3, -1)
        gains = by_account(np.diff(readings, axis=1), self._accounts)
        for account, states in by_account(readings[:, 1:], self._accounts).items():
            if account.amount is Amount.INDICATOR:
                gains[account] = states
        early, late = ({name: each[:, half] for name, each in gains.items()} for half in (0, 1))
        return LongRuns((early, late), filled.events)

    def first_failures(
        self, first: int, count: int, node: int, stop: Stop, end: float = LAST_TIME
    ) -> FirstFailures:
        books = self.open_books(count, marks=(end,), until_failure=True, target=node)
        filled = self.run(books, first, count, stop)
        return FirstFailures(filled.rows, filled.events)

    def trace(self, replication: int) -> list[Event]:
        books = self._mission_books(1, tracing=True)
        log, most = books.log, 4 * MOST_TRACED  # four numbers to an event
        assert isinstance(log, Bounded)
        try:
            # The compiled engine has a log of its own, and takes four times the room when it fills.
            filled = self.run(books, replication, 1, lambda: max(len(log), log.room // 4) > most)
        except StoppedError:
            message = f"the trace has over {MOST_TRACED:,} events. Shorten it with --horizon."
            raise ModelError(message) from None
        return describe_log(self.plan, filled.log)

    def time_stopped(self, culprit: int, time: float) -> ModelError:
        plan = self.plan
        if culprit < 0:
            return ModelError(
                f'"{plan.nodes[-1 - culprit].name}" would switch endlessly between empty and not, '
                f"at {time / plan.ticks:g} {plan.time_unit}. Its branches compete for a shared "
                "supply: list them in another order, or give each a supply of its own.",
                *("blocks", block_name(plan.nodes[-1 - culprit])),
            )
        names = [
            f'"{row.name}"' for t in (plan.units, plan.common_causes, plan.shutdowns) for row in t
        ]
        other = "a phase, or a process," if plan.phases else "a process"
        return ModelError(
            f"time stops advancing at {time / plan.ticks:g} {plan.time_unit}: "
            f"{[*names, other][culprit]} has one event after another in the same instant. "
            "Give its life, its repair or its other steps a duration above 0. A unit that "
            'imperfect repair leaves at the end of its life also does this: raise "restoration".'
        )

    def _mission_books(self, count: int, *, tracing: bool) -> Books:
        if self.plan.horizon is None:
            raise ModelError('a mission needs a horizon. Add "horizon", or use --horizon.')
        totals = (*self._accounts, Columns(Account.FIRST_FAILURE, self.plan.system, 1))
        return self.open_books(
            count * (width(self._profile) * len(self._periods) + width(totals)),
            marks=self._periods,
            at_each_mark=self._profile,
            then=totals,
            tracing=tracing,
        )

    def open_books(
        self,
        room: int,
        *,
        marks: tuple[float, ...],
        offsets: tuple[float, ...] = (),
        at_each_mark: tuple[Columns, ...] = (),
        then: tuple[Columns, ...] = (),  # at the last mark only
        until_failure: bool = False,
        target: int | None = None,
        tracing: bool = False,
    ) -> Books:
        plan = self.plan
        mission = not offsets and not until_failure
        culprits = len(plan.units) + len(plan.common_causes) + len(plan.shutdowns) + 1
        return Books(
            marks=marks,
            offsets=offsets,
            at_each_mark=tuple(each for each in at_each_mark if each.count),
            at_the_end=tuple(each for each in (*at_each_mark, *then) if each.count),
            update_all=plan.has_costs
            or any(each.account.of not in _ALWAYS_UP_TO_DATE for each in at_each_mark),
            mission=mission,
            until_failure=until_failure,
            target=plan.system if target is None else target,
            discount_rate=plan.costs.discount_rate if mission else 0.0,
            horizon=marks[-1],
            tracing=tracing,
            rows=Bounded(room),
            log=Bounded(2**16 * tracing),
            down_steps=[0.0] * (CURVE_STEPS + 1),
            unit_downtime=[0.0] * (len(plan.units) * len(Downtime)),
            blame=SparseTally.of_size(mission * 2 * culprits),
            part_steps=SparseTally.of_size(mission * CURVE_STEPS),
            whole_steps=[0.0] * (mission * CURVE_STEPS),
        )


def _sums(flat: Floats) -> Sums:
    return Sums(*flat.reshape(-1, SUMS).T.copy())


def _step_downtime(filled: Filled, step: float) -> Sums:
    """Join the missions that were down for part of each step to those that were for all of it."""
    part, whole = _sums(filled.part_steps), np.cumsum(filled.whole_steps)
    return Sums(
        total=part.total + whole * step,
        squares=part.squares + whole * step**2,
        least=np.where(part.hits > 0, part.least, np.where(whole > 0, step, np.inf)),
        most=np.where(whole > 0, step, part.most),
        hits=part.hits + whole,
    )


def _by_column(rows: Floats) -> Floats:
    """Store a table as it will be read. Going block by block keeps the copy in the cache."""
    table = np.empty_like(rows, order="F")
    step = max(2**13 // rows.shape[1], 32)
    for first in range(0, len(rows), step):
        table[first : first + step] = rows[first : first + step]
    return table
