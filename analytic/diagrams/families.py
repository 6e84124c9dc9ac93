"""Families of sets as zero-suppressed decision diagrams."""

from analytic.diagrams.diagram import Diagram, TooLargeError

NO_SETS, EMPTY_SET = 0, 1
_MOST_STEPS = 8_000_000
_SPLIT, _JOIN, _AGAIN = range(3)


class Family:
    """The minimal sets of (level, state) that make a diagram true, with all else in state 0.

    Node n holds the sets of `lows[n]`, and those of `highs[n]` with the item `items[n]` added.
    `dual` exchanges true with false and state 0 with state 1, which turns cut sets into path sets.
    """

    def __init__(self, diagram: Diagram, *, coherent: bool, dual: bool = False) -> None:
        self._coherent = coherent
        self.meanings = [
            (level, state)
            for level, layer in enumerate(diagram.layers)
            for state in range(1, layer.shape[1])
        ]
        numbers = {meaning: item for item, meaning in enumerate(self.meanings)}
        self.items = [len(numbers)] * 2
        self.lows, self.highs = [NO_SETS, EMPTY_SET], [NO_SETS, EMPTY_SET]
        self._made: dict[tuple[int, int, int], int] = {}
        self._sifted: dict[tuple[int, int], int] = {}
        # Rauzy's rule: a set needs the variable only if it holds no set that does without it.
        sets = [EMPTY_SET, NO_SETS] if dual else [NO_SETS, EMPTY_SET]
        for level in reversed(range(len(diagram.layers))):
            for children in diagram.layers[level][:, :: -1 if dual else 1].tolist():
                node = base = sets[children[0]]
                for state in range(len(children) - 1, 0, -1):
                    high = self._without(sets[children[state]], base)
                    node = self._node(numbers[level, state], node, high)
                sets.append(node)
        self.root = sets[diagram.root]
        self._made.clear()
        self._sifted.clear()

    def nodes(self) -> list[int]:
        """List the inner nodes that the root reaches, each after its children."""
        reached = {self.root}
        for node in range(self.root, EMPTY_SET, -1):
            if node in reached:
                reached.update((self.lows[node], self.highs[node]))
        return sorted(reached - {NO_SETS, EMPTY_SET})

    def _node(self, item: int, low: int, high: int) -> int:
        if high == NO_SETS:
            return low
        node = self._made.setdefault((item, low, high), len(self.items))
        if node == len(self.items):
            self.items.append(item)
            self.lows.append(low)
            self.highs.append(high)
        return node

    def _without(self, sets: int, others: int) -> int:
        """Drop the sets that hold one of the others. The recursion is on a stack of its own."""
        items, lows, highs, sifted = self.items, self.lows, self.highs, self._sifted
        tasks = [(_SPLIT, sets, others)]
        results: list[int] = []
        while tasks:
            task, sets, others = tasks.pop()
            if task == _JOIN:
                high = results.pop()
                results[-1] = sifted[sets, others] = self._node(items[sets], results[-1], high)
                continue
            if task == _AGAIN:
                sets = results.pop()
            item = items[sets]
            while sets > EMPTY_SET and items[others] < item:
                others = lows[others]
            if others == sets or (others == EMPTY_SET and not self._coherent):
                results.append(NO_SETS)
            elif others <= EMPTY_SET or sets <= EMPTY_SET:
                results.append(sets)
            elif (known := sifted.get((sets, others))) is not None:
                results.append(known)
            elif len(sifted) > _MOST_STEPS:
                raise TooLargeError(f"finding its minimal sets takes over {_MOST_STEPS:,} steps")
            else:
                low, high = (lows[others], highs[others]) if items[others] == item else (others, 0)
                tasks.append((_JOIN, sets, others))
                if not self._coherent:  # or else a set can hold another only by being the same
                    tasks.append((_AGAIN, 0, low))
                tasks += (_SPLIT, highs[sets], high), (_SPLIT, lows[sets], low)
        return results[0]
