"""Decision diagrams from Boolean formulas, by OxiDD."""

from collections.abc import Callable, Sequence

import numpy as np
from oxidd.bdd import BDDFunction, BDDManager
from oxidd.util import DDMemoryError

from analytic.diagrams.diagram import MOST_NODES, Diagram, TooLargeError

MOST_LEVELS = 5_000  # OxiDD recurses on the machine's stack, once for each level
_CAPACITIES = (1 << 13, 1 << 18, 1 << 22)
_SMALL = 1_000


class Space:
    """Room for Boolean functions of some variables. Each state but 0 has a bit of its own."""

    def __init__(self, sizes: Sequence[int], capacity: int) -> None:
        self._sizes = sizes
        self._firsts = np.cumsum([0, *(size - 1 for size in sizes)]).tolist()
        if self._firsts[-1] > MOST_LEVELS:
            raise TooLargeError(f"over {MOST_LEVELS:,} events are tied together by repeats")
        self._owners = [level for level, size in enumerate(sizes) for _ in range(size - 1)]
        self._manager = BDDManager(capacity, capacity // 2, 1)
        self._manager.add_vars(self._firsts[-1])
        self.true = self._manager.true()

    def state(self, level: int, state: int) -> BDDFunction:
        """Give the function that is true while a level's variable is in a state above 0."""
        return self._manager.var(self._firsts[level] + state - 1)

    def export(self, function: BDDFunction) -> Diagram:
        """Turn a function into arrays, joining the bits of each variable."""
        if function.node_count() > MOST_NODES:
            raise TooLargeError(f"its decision diagram has over {MOST_NODES:,} nodes")
        found = [~self.true, self.true]
        places = {node: place for place, node in enumerate(found)}
        owners: list[list[int]] = [[] for _ in self._sizes]
        children: list[list[int]] = [[] for _ in self._sizes]

        def place_of(node: BDDFunction) -> int:
            place = places.setdefault(node, len(found))
            if place == len(found):
                found.append(node)
            return place

        root = place_of(function)
        for place, node in enumerate(found):
            if (bit := node.node_var()) is not None:
                level = self._owners[bit]
                owners[level].append(place)
                children[level] += map(place_of, self._children(node, level))
        numbers = np.argsort([0, 1, *(place for own in reversed(owners) for place in own)])
        layers = zip(children, self._sizes, strict=True)
        return Diagram([numbers[flat].reshape(-1, size) for flat, size in layers], numbers[root])

    def _children(self, node: BDDFunction, level: int) -> list[BDDFunction]:
        bits = range(self._firsts[level], self._firsts[level + 1])
        children = []
        for chosen in (None, *bits):
            child = node
            while (bit := child.node_var()) is not None and bit in bits:
                child = child.cofactor_true() if bit == chosen else child.cofactor_false()  # type: ignore[assignment]
            children.append(child)
        return children


def smallest(
    orders: Sequence[Sequence[int]],
    sizes: Sequence[int],
    formula: Callable[[Space, Sequence[int]], BDDFunction],
) -> tuple[Sequence[int], Diagram]:
    """Build a formula under several orders of its variables, and keep the smallest diagram.

    Every order is tried in a small space before any gets a large one, so a bad one costs little.
    """
    for capacity in _CAPACITIES:
        built = []
        for order in orders:
            space = Space([sizes[variable] for variable in order], capacity)
            try:
                function = formula(space, order)
            except DDMemoryError:
                continue
            built.append((function.node_count(), order, space, function))
            if built[-1][0] < _SMALL:
                break
        if built:
            _, order, space, function = min(built, key=lambda entry: entry[0])
            return order, space.export(function)
    raise TooLargeError(f"building its decision diagram takes over {_CAPACITIES[-1]:,} nodes")
