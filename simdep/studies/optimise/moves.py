"""Where a search looks next: around its leaders, and where a requirement begins to bind."""

import itertools
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence

from simdep.studies.optimise.goal import Standing
from simdep.studies.optimise.space import Place, Space, moved
from simdep.studies.optimise.stage import Score

_MOST_CROSSINGS = 4


class Moves:
    """Proposes places that have not been tried. Those `in_play` are still tied with the leader."""

    def __init__(
        self, space: Space, scores: Mapping[Place, Score], in_play: Collection[Place]
    ) -> None:
        self._space, self._scores, self._in_play = space, scores, in_play
        self._axes = [axis for axis, ordered in enumerate(space.ordered) if ordered]
        self._lines: defaultdict[tuple[int, Place], list[Place]] = defaultdict(list)
        for place in sorted([*scores, *space.refusals]):
            for axis in self._axes:
                self._lines[axis, moved(place, axis, 0)].append(place)

    def around(self, centre: Place) -> Iterator[Place]:
        """Halve the gaps to the nearest places on each axis, while those can be told apart."""
        for axis in self._axes:
            line, own = self._lines[axis, moved(centre, axis, 0)], centre[axis]
            at, stride = line.index(centre), self._space.stride(axis)
            near = [*line[max(at - 1, 0) : at], *line[at + 1 : at + 2]]
            gaps = [place[axis] - own for place in near]
            if max(map(abs, gaps), default=0) >= stride or not all(
                p in self._in_play for p in near
            ):
                yield from self._new(moved(centre, axis, own + int(gap / 2)) for gap in gaps)
            last = len(self._space.variables[axis].values) - 1
            for side in (-1, 1):
                if not any(gap * side > 0 for gap in gaps):
                    step = 2 * abs(gaps[0]) if gaps else max(stride // 2, 1)
                    yield from self._new(
                        [moved(centre, axis, min(max(own + side * step, 0), last))]
                    )

    def crossings(self, to_beat: float) -> list[Place]:
        """Give places between one that may meet the requirements and a better one that fails."""
        found = (sorted(each) for each in (self._along_lines(), self._across_lines()))
        hopeful = (self._new(place for loss, place in each if loss < to_beat) for each in found)
        return [place for each in hopeful for place in each[:_MOST_CROSSINGS]]

    def _along_lines(self) -> Iterator[tuple[float, Place]]:
        for line in self._lines.values():
            for pair in itertools.pairwise(self._scores[p] for p in line if p in self._scores):
                inside, outside = sorted(pair, key=lambda score: score.standing)
                if _straddle(inside, outside):
                    yield outside.loss, _between(inside, outside, 0.5)

    def _across_lines(self) -> Iterator[tuple[float, Place]]:
        """Follow a limit that runs aslant, which no step along one axis can do."""
        if sum(variable.continuous for variable in self._space.variables) < 2:
            return
        families = defaultdict(list)
        for place, score in self._scores.items():
            families[self._space.family(place)].append(score)
        for family in families.values():
            outsiders = [score for score in family if -1e9 < score.slack < 0]
            insiders = [score for score in family if 0 < score.slack < 1e9]
            for inside, outside in itertools.product(insiders, outsiders):
                if _straddle(inside, outside):
                    share = inside.slack / (inside.slack - outside.slack)
                    loss = inside.loss + share * (outside.loss - inside.loss)
                    yield loss, _between(inside, outside, share)

    def _new(self, places: Iterator[Place] | Sequence[Place]) -> list[Place]:
        fresh = (p for p in places if p not in self._scores and p not in self._space.refusals)
        return list(dict.fromkeys(fresh))


def _straddle(inside: Score, outside: Score) -> bool:
    return inside.standing < outside.standing is Standing.FAILS and outside.loss < inside.loss


def _between(one: Score, other: Score, share: float) -> Place:
    pairs = zip(one.design.place, other.design.place, strict=True)
    return tuple(a + int(share * (b - a)) for a, b in pairs)
