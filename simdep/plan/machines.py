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
    up, transitions, start = [], [], 0
    for name, raw in component.states.items():
        with findings.at("states", name):
            up.append(context.values.word(raw, written.UP_OR_DOWN) == "up")
    for position, given in enumerate(component.transitions or ()):
        with findings.at("transitions", position):
            transitions.append(_lower_transition(given, states, step is not None, context))
    if component.start is not None:
        with findings.at():
            start = _state(component.start, states, "start", context)
    findings.raise_any()
    _check_probabilities(transitions, tuple(states))
    moves = (t for t in transitions if t.after or (t.probability and t.source != t.target))
    return Machine(tuple(states), tuple(up), start, tuple(moves), step)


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
    return Transition(
        source=_state(given.from_, states, "from", context),
        target=_state(given.to, states, "to", context),
        after=after,
        probability=context.number(given, "probability"),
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
