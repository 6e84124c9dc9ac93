"""Tell early that a chain will be too large."""

from collections import Counter, defaultdict
from collections.abc import Collection, Container, Hashable, Iterable, Iterator, Sequence
from random import Random

from simdep.exact.chain.instant import Instant, Story
from simdep.exact.chain.moves import Moves
from simdep.exact.chain.scope import Scope
from simdep.exact.chain.state import State
from simdep.exact.refusal import NoExactMethod

STEPS = 40
WALKS = 400
BATCH = 25


def too_large(scope: Scope, limit: int, what: str = "states") -> NoExactMethod:
    names = list(dict.fromkeys(f'"{scope.plan.units[unit].component}"' for unit in scope.units))
    listed = ", ".join(names[:3]) + (f" and {len(names) - 3} more" if len(names) > 3 else "")
    return NoExactMethod(
        f'the Markov chain of {listed} would have more than {limit:,} {what}. Use "simdep run".'
    )


def is_hopeless(
    moves: Moves,
    dates: Sequence[Story],
    until: int | None,
    frontier: Sequence[State],
    known: Container[Hashable],
    limit: int,
) -> bool:
    """Say whether random walks from the frontier show far more than `limit` states beyond it.

    Walks through few states keep meeting. Chao's estimator turns the number of meetings into a
    lower bound on the number of states, however unevenly they are visited.
    """
    luck = Random(0)
    visits: dict[int, Counter[Hashable]] = defaultdict(Counter)  # by the number of nodes down
    for walk in range(1, WALKS + 1):
        states = _walk(moves, dates, until, luck.choice(frontier), luck)
        for key, depth in {moves.lumping.key(state): len(state.down) for state in states}.items():
            if key not in known:
                visits[depth][key] += 1
        if walk % BATCH == 0:
            pooled = _chao(count for layer in visits.values() for count in layer.values())
            if pooled > 15 * limit or sum(_chao(v.values()) for v in visits.values()) > 2 * limit:
                return True
    return False


def _walk(
    moves: Moves, dates: Collection[Story], until: int | None, state: State, luck: Random
) -> Iterator[State]:
    stories: list[Story] = []
    for _ in range(STEPS):
        stories = stories or [*dates, *(story for _, story in moves.out_of(state))]
        if not stories:
            return
        now = Instant(moves.lumping, state.copy(), until)
        now.luck = luck
        now.play(luck.choice(stories))
        if not now.ended:
            state, stories = now.state, []
            yield state


def _chao(visits: Iterable[int]) -> float:
    times = Counter(visits)
    return times.total() + times[1] * (times[1] - 1) / (2 * (times[2] + 1))
