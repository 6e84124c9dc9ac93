"""Tell early that a chain will be too large."""

from collections import Counter, defaultdict
from collections.abc import Collection, Container, Hashable, Iterable, Iterator, Sequence
from random import Random

from simdep.exact.chain.instant import Instant, Story
from simdep.exact.chain.moves import Moves
from simdep.exact.chain.net_rules import growth
from simdep.exact.chain.scope import Scope
from simdep.exact.chain.state import State
from simdep.exact.refusal import NoExactMethod

STEPS = 40
ALL_STEPS = 16_000
BATCH = 25
TRIES = 3


def listed(scope: Scope) -> str:
    names = list(dict.fromkeys(f'"{scope.plan.units[unit].component}"' for unit in scope.units))
    return ", ".join(names[:3]) + (f" and {len(names) - 3} more" if len(names) > 3 else "")


def too_large(scope: Scope, limit: int, what: str = "states") -> NoExactMethod:
    return NoExactMethod(
        f"the Markov chain of {listed(scope)} would have more than {limit:,} {what}. "
        f"{next(filter(None, (growth(scope.plan.units[net]) for net in scope.nets)), '')}"
        'Use "simdep run".'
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
    steps = 0
    while steps < ALL_STEPS:
        for state in luck.choices(frontier, k=BATCH):
            seen = {
                moves.lumping.key(s): len(s.down) for s in _walk(moves, dates, until, state, luck)
            }
            steps += max(len(seen), STEPS // 4)
            for key, depth in seen.items():
                if key not in known:
                    visits[depth][key] += 1
        pooled = _chao(count for layer in visits.values() for count in layer.values())
        if pooled > 15 * limit or sum(_chao(v.values()) for v in visits.values()) > 2 * limit:
            return True
    return False


def _walk(
    moves: Moves, dates: Collection[Story], until: int | None, state: State, luck: Random
) -> Iterator[State]:
    """Take moves at random, whatever their rates, and keep clear of the absorbing state."""
    for _ in range(STEPS):
        stories = [*dates, *(story for _, story in moves.out_of(state))]
        for story in luck.sample(stories, min(TRIES, len(stories))):
            now = Instant(moves.lumping, state.copy(), until)
            now.luck = luck
            now.play(story)
            if not now.ended:
                break
        else:
            return
        state = now.state
        yield state


def _chao(visits: Iterable[int]) -> float:
    times = Counter(visits)
    return times.total() + times[1] * (times[1] - 1) / (2 * (times[2] + 1))
