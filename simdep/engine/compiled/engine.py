"""Runs batches of compiled replications."""

from collections.abc import Sequence
from typing import Any

from simdep.engine.batches import BatchEngine, Filled
from simdep.engine.building import build_world
from simdep.engine.compiled.agenda import build_agenda
from simdep.engine.compiled.batch import Batch
from simdep.engine.compiled.kernel import load_kernel
from simdep.engine.compiled.memory import Arena, Image
from simdep.engine.compiled.pointers import NoRoomError
from simdep.engine.interface import Stop, StoppedError
from simdep.engine.rules.books import Books
from simdep.engine.rules.events import TimeStoppedError
from simdep.engine.rules.records import Bounded
from simdep.plan.tables import Plan

EVENTS_BETWEEN_STOPS = 200_000


class CompiledEngine(BatchEngine):
    name = "compiled"

    def __init__(self, plan: Plan, *, seed: int, producers: Sequence[int] = ()) -> None:
        super().__init__(plan, seed=seed, producers=producers)
        load_kernel()
        self._most_orders = 32
        self._image: Image | None = self._lay_out()

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_image": None}  # it knows its records by their identities

    def run(self, books: Books, first: int, count: int, stop: Stop) -> Filled:
        while True:
            try:
                return self._run(books, first, count, stop)
            except NoRoomError:
                # Only the orders on their way, and the log, have no bound that is known before.
                self._most_orders *= 4
                self._image = None
                if isinstance(books.log, Bounded):
                    books.log.room *= 4

    def _lay_out(self) -> Image:
        return Image(build_agenda(build_world(self.plan, self.producers), self._most_orders))

    def _run(self, books: Books, first: int, count: int, stop: Stop) -> Filled:
        image = self._image = self._image or self._lay_out()
        arena, world = Arena(image), image.root.world
        pristine = arena.words[: image.changeable].copy()
        batch = Batch(
            books=books,
            seed=self.seed_bits,
            first=first,
            count=count,
            state=arena.base,
            pristine=pristine.ctypes.data,
            state_words=image.changeable,
            effort=EVENTS_BETWEEN_STOPS,
        )
        desk = Arena(Image(batch), copy=False)
        kernel = load_kernel()
        try:
            while not kernel(arena.address(image.root), desk.address(batch)):
                if stop():
                    under_way = desk.field(batch, "mark") >= 0
                    reached = arena.field(world, "now") if under_way else 0.0
                    raise StoppedError(desk.field(batch, "done"), reached)
        except TimeStoppedError:
            culprit, now = arena.field(world, "culprit"), arena.field(world, "now")
            raise self.time_stopped(culprit, now) from None
        lists = books.rows, books.log, books.down_steps, books.unit_downtime, books.blame
        rows, log, down_steps, unit_downtime, blame = map(desk.floats, lists)
        return Filled(rows, log, down_steps, unit_downtime, blame, desk.field(batch, "events"))
