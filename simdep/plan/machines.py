"""State machines."""

import math

from simdep.model import components as written
from simdep.model.errors import Findings, ModelError, quoted, suggest, under
from simdep.plan.context import Context
from simdep.plan.distributions import at_rate, law_or_never
from simdep.plan.tables import Machine, Transition

# Probabilities that were worked out in binary may exceed 1 by a few last digits.
_SLACK = 1e-12


def lower_machine(component: written.Component, context: Context) -> Machine | None:
    if component.states is None:
        return None
    states = {name: number for number, name in enumerate(component.states)}
    step = context.number(component, "step", None)
    findings = Findings()
    shares, transitions, start = [], [], 0
    for name, raw in component.states.items():
        with findings.at("states", name):
            shares.append(float(context.values.exact(raw, written.STATE_VALUE)))
    for position, given in enumerate(component.transitions or ()):
        assert isinstance(given, written.Transition)
        with findings.at("transitions", position):
            transitions.append(_lower_transition(given, states, step is not None, context))
    if component.start is not None:
        with findings.at():
            start = _state(component.start, states, "start", context)
    findings.raise_any()
    _check_probabilities(transitions, tuple(states))
    moves = (t for t in transitions if t.after or (t.probability and t.source != t.target))
    up = tuple(share != written.DOWN for share in shares)
    left = tuple(1.0 if share == written.DOWN else share for share in shares)
    return Machine(tuple(states), up, start, tuple(moves), step, left if min(left) < 1 else ())


def warn_of_rival_jobs(name: str, machine: Machine | None, context: Context) -> None:
    """Warn where a transition's job may do something other than what was meant."""
    if machine is None:
        return
    called: set[tuple[int, int | None]] = set()
    for move in machine.transitions:
        source, target = machine.states[move.source], machine.states[move.target]
        if move.crew is not None and (move.source, move.crew) in called:
            context.warn(
                f'two transitions out of "{source}" call on one crew, so each holds a member, and '
                "one that waits cannot win. For one job with two outcomes, let it lead to a state "
                "that is left at once.",
                *("components", name, "transitions"),
            )
        called.add((move.source, move.crew))
        if move.is_job and move.crew is None and machine.up[move.source] > machine.up[move.target]:
            context.warn(
                f'the transition from "{source}" to "{target}" is a job, so its cost and part are '
                f'taken as soon as "{source}" is entered. To pay for each failure, move them to '
                "the repair.",
                *("components", name, "transitions"),
            )


def _lower_transition(
    given: written.Transition, states: dict[str, int], discrete: bool, context: Context
) -> Transition:
    if discrete and given.probability is None:
        raise ModelError('with "step" on the component, each transition takes a "probability".')
    if not discrete and given.probability is not None:
        raise ModelError('this is for each step. Add "step" to the component.', "probability")
    if given.rate is None:
        after = law_or_never(given, "after", context)
    else:
        after = at_rate(context.exact(given, "rate"))
    crew, team = context.people(given)
    return Transition(
        source=_state(given.from_, states, "from", context),
        target=_state(given.to, states, "to", context),
        after=after,
        probability=context.number(given, "probability"),
        crew=crew,
        team=team,
        priority=context.priority(given),
        stock=context.row(given, "stock"),
        cost=context.number(given, "cost"),
    )


def _state(raw: str, states: dict[str, int], key: str, context: Context) -> int:
    with under(key):
        name = context.values.text(raw)
        if name not in states:
            raise ModelError(f"there is no state {quoted(name)}. {suggest(name, states)}")
    return states[name]


def _check_probabilities(transitions: list[Transition], states: tuple[str, ...]) -> None:
    leaving: dict[int, list[float]] = {}
    for transition in transitions:
        leaving.setdefault(transition.source, []).append(transition.probability)
    for source, probabilities in leaving.items():
        if (total := math.fsum(probabilities)) > 1 + _SLACK:
            raise ModelError(
                f'the probabilities out of "{states[source]}" sum to {total:.13g}. '
                "Lower them to at most 1.",
                "transitions",
            )
