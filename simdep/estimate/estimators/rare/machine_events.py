"""The moves of a state machine, as initiating events."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from simdep.engine.rules.hazard import age_at
from simdep.engine.rules.sampling import sampler_of
from simdep.estimate.estimators.rare.blind_spots import has_steps
from simdep.estimate.estimators.rare.event import InitiatingEvent
from simdep.estimate.estimators.rare.strata import Draws
from simdep.estimate.estimators.rare.tails import in_range, short_life
from simdep.estimate.estimators.semi_markov import generator, move_rates
from simdep.plan.tables import Transition, Unit

_NEARLY_OVER = 7.0  # a cumulative hazard
_USUAL = 0.1  # of the moves from a state


def machine_events(
    index: int, unit: Unit, states: Mapping[int, int], span: float
) -> Iterator[InitiatingEvent]:
    """Value each move by what it changes in the downtime and the failures yet to come.

    Do so for the unit, and for the nodes that stand for some of its `states`.
    """
    machine = unit.machine
    assert machine is not None
    rates, size = generator(machine), len(machine.states)
    ahead = np.linalg.inv(np.eye(size) * 2 / span - rates)  # time in each state, from each
    shares = np.maximum(ahead[machine.start] * 2 / span, 0.0)
    moves, exits = move_rates(machine), defaultdict(list)
    for move, _ in moves:
        exits[move.source].append(move)
    calls = span * sum(shares[m.source] * rate * len(exits[m.source]) for m, rate in moves)
    watched = {index: ~np.array(machine.up)}
    watched |= {node: np.arange(size) == state for node, state in states.items()}
    for node, down in watched.items():
        downtime, failures = ahead @ down, ahead @ (~down * (rates @ down))
        for move, rate in moves:
            old, new = move.source, move.target
            smooth = all(each.after and not has_steps(each.after) for each in exits[old])
            # No branch starts while the node is down, but any meets a usual move by itself.
            reached = not down[old] or rate > -_USUAL * rates[old, old]
            yield InitiatingEvent(
                f'the move of "{unit.name}" from {machine.states[old]} to {machine.states[new]}',
                float(shares[old] * rate),
                (node,),
                abs(float(downtime[new] - downtime[old])),
                _winning(unit.name, move, exits[old], calls, span / (machine.step or 1.0)),
                hastened=bool(reached and (smooth or down[old])),
                failures=abs(float(failures[new] - failures[old] + (down[new] > down[old]))),
            )


def _winning(
    name: str, move: Transition, exits: Sequence[Transition], calls: float, span: float
) -> Draws | None:
    """Describe the draws by which a move comes first. In discrete time, `span` counts steps."""
    if move.after:
        rivals = (sampler_of(each.after) for each in exits if each is not move and each.after)
        within = min([span, *(age_at(law, _NEARLY_OVER, 0.0) for law in rivals)])
        return short_life(f"{name}:life", move.after, 0.0, within, calls + len(exits) - 1)
    ends = np.cumsum([0.0, *(each.probability for each in exits)])
    if ends[-1] * span < 1:  # one draw tells when it leaves, and another where it goes
        return in_range(f"{name}:life", (1 - ends[-1]) ** span, 1.0, calls)
    low, high = (ends / ends[-1])[exits.index(move) :][:2].tolist()
    return in_range(f"{name}:chance", low, high, calls)
