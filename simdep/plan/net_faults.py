"""The words for what goes wrong as a Petri net fires, in a simulation or in the solver."""

import math
from collections.abc import Iterable, Sequence
from enum import IntEnum, auto

from simdep.model.errors import ModelError
from simdep.plan.net_rows import MOST_TOKENS
from simdep.plan.tables import Net, Unit

_MOST_NAMED = 6


class Fault(IntEnum):
    """What a firing, or the lack of an end to them, can show to be wrong with a net."""

    NONE = 0
    ENDLESS = auto()
    GUARD = auto()
    RATE = auto()
    ARC = auto()
    TOKENS = auto()
    DOWN_IF = auto()
    CAPACITY = auto()


def named(net: Net, transitions: Iterable[int]) -> str:
    names = [f'"{net.transitions[number].name}"' for number in sorted(set(transitions))]
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(names[:_MOST_NAMED]) + more


def marked(net: Net, tokens: Sequence[float], between: str = ", ") -> str:
    held = [f"{name} = {n:.0f}" for name, n in zip(net.places, tokens, strict=False) if n]
    return between.join(held[:12] + ["..."] * (len(held) > 12)) or "no tokens"


def net_error(
    unit: Unit, fault: Fault, transitions: Iterable[int], value: float, tokens: Sequence[float]
) -> ModelError:
    """Say which transitions came to a `value` that cannot be, in which marking."""
    net = unit.net
    assert net is not None
    transitions = list(transitions)
    who = named(net, transitions)
    is_immediate = any(net.transitions[number].priority for number in transitions)
    amount = "undefined, as after a division by 0" if math.isnan(value) else f"{value:g}"
    whole = f"a whole number from 0 to {MOST_TOKENS:,.0f}"
    guard = 'Change the expression, or rule that marking out with "if".'
    problem = {
        Fault.ENDLESS: f"{who} can fire for ever with no time passing. Give one of them a "
        '"rate" or an "after" above 0, or a guard that ends the loop.'
        if transitions
        else '"down_if" keeps changing a node that it reads. Break that loop.',
        Fault.GUARD: f'the "if" of {who} is {amount}. Change the expression.',
        Fault.RATE: f"the {'weight' if is_immediate else 'rate'} of {who} is "
        f"{'negative' if value < 0 else amount}. {guard}",
        Fault.ARC: f"an arc of {who} is {amount}, not {whole}. {guard}",
        Fault.TOKENS: f"the tokens that {who} leaves in a place are {amount}, not {whole}. {guard}",
        Fault.DOWN_IF: f'"down_if" is {amount}. Change the expression.',
        Fault.CAPACITY: f'"capacity" is {amount}. Keep it at 0 or more, as with max(0, ...).',
    }[fault]
    message = f'in "{unit.name}", with {marked(net, tokens)}: {problem}'
    return ModelError(message, "components", unit.component)
