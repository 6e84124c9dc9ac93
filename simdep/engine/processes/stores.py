"""A stock as a SimPy container."""

from collections.abc import Callable

import simpy
from simpy.events import ProcessGenerator
from simpy.resources.container import ContainerGet

from simdep.engine.processes.environment import Environment
from simdep.engine.rules import events, logistics
from simdep.engine.rules.order import Turn, rank
from simdep.engine.rules.state import NEVER, Stock, Unit, World


class Store:
    def __init__(
        self, env: Environment, world: World, stock: Stock, follow_up: Callable[[], None]
    ) -> None:
        self._env = env
        self._world = world
        self._stock = stock
        self._follow_up = follow_up
        self._shelf = simpy.Container(env, init=stock.balance)
        self._reorder()

    def request(self, unit: Unit) -> ContainerGet:
        logistics.request_part(self._world, unit, self._stock)
        self._reorder()
        return self._shelf.get(1)

    def withdraw(self, request: ContainerGet) -> None:
        """Take back a request, or the part that it has had."""
        logistics.add_parts(self._world, self._stock, 1)
        if request.triggered:
            self._shelf.put(1)
        else:
            request.cancel()

    def _reorder(self) -> None:
        while (arrival := logistics.place_order(self._world, self._stock)) < NEVER:
            self._env.process(self._delivery(arrival))

    def _delivery(self, arrival: float) -> ProcessGenerator:
        yield self._env.at(arrival, rank(Turn.DELIVERY, self._stock.index))
        events.deliver(self._world, self._stock)
        self._shelf.put(self._stock.order)
        self._follow_up()
