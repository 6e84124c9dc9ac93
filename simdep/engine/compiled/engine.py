"""Runs batches of compiled replications."""

from collections.abc import Mapping, Sequence
from copy import copy
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from simdep.engine.batches import BatchEngine, Filled
from simdep.engine.building import build_world
from simdep.engine.compiled.agenda import build_agenda
from simdep.engine.compiled.batch import Batch
from simdep.engine.compiled.kernel import load_kernel
from simdep.engine.compiled.memory import Arena, Image
from simdep.engine.compiled.pointers import NoRoomError
from simdep.engine.interface import Branched, Floats, Stop, StoppedError
from simdep.engine.kernels import Build, LeftOutError, build_for, has_fixed_values
from simdep.engine.net_building import fault_in_net
from simdep.engine.rare.building import build_branching
from simdep.engine.rules.books import Books
from simdep.engine.rules.clock import TimeStoppedError
from simdep.engine.rules.net_state import NetError
from simdep.engine.rules.records import Bounded
from simdep.engine.rules.world import World
from simdep.plan.tables import Plan

MOST_PATHS = 40
MOST_SAVED_WORDS = 2**24


class CompiledEngine(BatchEngine):
    name = "compiled"

    def __init__(self, plan: Plan, *, seed: int, producers: Sequence[int] = ()) -> None:
        super().__init__(plan, seed=seed, producers=producers)
        self.build = build_for(plan)
        self._room = 32
        self._numbers: tuple[int, ...] = ()
        self._image: Image | None = self._lay_out()
        load_kernel(self.build)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_image": None}  # it knows its records by their identities

    def picking(self, numbers: NDArray[np.uint64]) -> Self:
        """Give an engine whose replications, from 0 on, are those with these numbers."""
        picked = copy(self)
        picked._image, picked._numbers = self._image, tuple(numbers.tolist())
        return picked

    def branched(
        self,
        first: int,
        offsets: Floats,
        marks: tuple[float, ...],
        node: int,
        stop: Stop,
        *,
        needs: Mapping[int, int],
        until_failure: bool = False,
    ) -> Branched:
        """Run a trunk and its branches for each offset, which is added to the marks."""
        count = len(offsets)
        books = self.open_books(
            count * (2 + 6 * len(marks)),
            marks=marks,
            offsets=tuple(offsets.tolist()),
            until_failure=until_failure,
            target=node,
        )
        filled = self.run(books, first, count, stop, needs=needs)
        rows = filled.rows.reshape(count, -1)
        downtime, short, failures, outages, firsts, hits = (rows[:, 2 + k :: 6] for k in range(6))
        return Branched(
            rows[:, 0], rows[:, 1], downtime, short, failures, outages, firsts, hits, filled.events
        )

    def run(
        self,
        books: Books,
        first: int,
        count: int,
        stop: Stop,
        *,
        needs: Mapping[int, int] | None = None,
    ) -> Filled:
        """Run a batch, with branches if there are `needs` for their set-up."""
        while True:
            try:
                return self._run(books, first, count, stop, needs)
            except LeftOutError:
                self.build = Build.FULL
            except NoRoomError:
                # Only the orders on their way, and the log, have no bound that is known before.
                self._room *= 4
                self._image = None
                if isinstance(books.log, Bounded):
                    books.log.room *= 4

    def _lay_out(self) -> Image:
        image = Image(build_agenda(self.plan, build_world(self.plan, self.producers, self._room)))
        if not all(map(has_fixed_values, image.records)):
            self.build = Build.FULL
        return image

    def _run(
        self, books: Books, first: int, count: int, stop: Stop, needs: Mapping[int, int] | None
    ) -> Filled:
        image = self._image = self._image or self._lay_out()
        arena, world = Arena(image), image.root.world
        pristine = arena.words[: image.changeable].copy()
        branching = None
        if needs is not None:
            paths = min(max(MOST_SAVED_WORDS // image.changeable, 4), MOST_PATHS)
            saved = np.empty((paths, image.changeable), dtype=np.uint64)
            branching = build_branching(self.plan, world, books, paths, needs)
            branching.state, branching.state_words = arena.base, image.changeable
            branching.saved = saved.ctypes.data
        batch = Batch(
            books=books,
            seed=self.seed_bits,
            first=first,
            count=count,
            numbers=self._numbers[first : first + count],
            state=arena.base,
            pristine=pristine.ctypes.data,
            state_words=image.changeable,
            branching=branching,
        )
        desk = Arena(Image(batch), copy=False)
        kernel = load_kernel(self.build)
        try:
            while not kernel(arena.address(image.root), desk.address(batch)):
                if stop():
                    under_way = desk.field(batch, "mark") >= 0
                    reached = _time_in(arena, world) if under_way else 0.0
                    raise StoppedError(desk.field(batch, "done"), reached)
        except (TimeStoppedError, NetError):
            error = self.time_stopped(arena.field(world, "culprit"), _time_in(arena, world))
            raise fault_in_net(self.plan, world, arena.field) or error from None
        return Filled.of(books, desk.floats, desk.field(batch, "events"))


def _time_in(arena: Arena, world: World) -> float:
    return float(arena.field(world, "origin") + arena.field(world, "now"))
