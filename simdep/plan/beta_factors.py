"""A beta factor as shocks: one for each mode, at beta times that mode's rate."""

import math
from bisect import bisect
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate, pairwise

from simdep.model.errors import ModelError
from simdep.plan.context import Context
from simdep.plan.distributions import exponential
from simdep.plan.laws import Family, Law
from simdep.plan.tables import CommonCause, Failure, Plan, Unit

OwnShares = dict[Failure, Fraction]
"""What the betas leave of each mode's rate."""

Rates = dict[int, Fraction]  # by mode

_USE_A_LIFE = 'Give the shock a "life" in place of "beta".'


def beta_shocks(
    name: str,
    beta: Fraction,
    members: dict[int, list[int]],
    plan: Plan,
    own_shares: OwnShares,
    context: Context,
) -> list[CommonCause]:
    """Make the shocks on some units, in their listed modes or else in all."""
    units = [plan.units[number] for number in members]
    rates = [_rates(unit, modes) for unit, modes in zip(units, members.values(), strict=True)]
    for number, unit, own in zip(members, units, rates, strict=True):
        if not math.isclose(sum(own.values()), sum(rates[0].values())):
            message = f'"{units[0].name}" and "{unit.name}" have different failure rates. '
            raise ModelError(message + _USE_A_LIFE, "beta")
        for failure in (Failure(number, mode) for mode in own):
            own_shares[failure] = own_shares.get(failure, Fraction(1)) - beta
            if own_shares[failure] < 0:
                message = f'the betas of "{unit.name}" sum to more than 1. Lower them.'
                raise ModelError(message, "beta")
    if not (beta and members and rates[0]):
        return []
    alike = _have_like_modes(units, rates)
    if not alike:
        context.warn(
            "the members' modes differ in name or rate, so the shocks pair them by coverage. "
            'To pair them yourself, give each pair a cause, as in "members: [a.leak, b.seal]".',
            *("common_causes", name),
        )
    shocks = _line_up([_in_order(*pair, alike) for pair in zip(units, rates, strict=True)])
    causes = []
    for rate, modes in shocks:
        names = dict.fromkeys(u.modes[m].name for u, m in zip(units, modes, strict=True))
        label = name if len(shocks) == 1 else f"{name}.{'+'.join(sorted(filter(None, names)))}"
        life = exponential(float(1 / (beta * rate)))
        causes.append(CommonCause(label, life, tuple(members), modes))
    return causes


def _rates(unit: Unit, modes: list[int]) -> Rates:
    lives = {n: life for n in modes or range(len(unit.modes)) if (life := unit.modes[n].life)}
    if any(life.family is not Family.EXPONENTIAL for life in lives.values()):
        raise ModelError(f'"{unit.name}" has no constant failure rate. {_USE_A_LIFE}', "beta")
    return {mode: 1 / Fraction(life.parameters[0]) for mode, life in lives.items()}


def _have_like_modes(units: list[Unit], rates: list[Rates]) -> bool:
    named = [
        {unit.modes[mode].name: rate for mode, rate in own.items()}
        for unit, own in zip(units, rates, strict=True)
        if len(own) > 1
    ]
    return all(
        a.keys() == b.keys() and all(math.isclose(a[name], b[name]) for name in a)
        for a, b in pairwise(named)
    )


def _in_order(unit: Unit, rates: Rates, by_name: bool) -> Rates:
    def key(mode: int) -> tuple[float, str]:
        return 0.0 if by_name else unit.modes[mode].coverage_in_service, unit.modes[mode].name

    return {mode: rates[mode] for mode in sorted(rates, key=key)}


def _line_up(rates: list[Rates]) -> list[tuple[Fraction, tuple[int, ...]]]:
    """Lay each member's rates end to end. Each stretch between two ends is one shock."""
    ends = [list(accumulate(own.values())) for own in rates]
    cuts = [Fraction(0)]
    for end in sorted({end for own in ends for end in own}):
        if not math.isclose(end, cuts[-1], rel_tol=1e-13):
            cuts.append(end)
    shortest = min(own[-1] for own in ends)
    return [
        (high - low, tuple(list(r)[bisect(e, middle)] for r, e in zip(rates, ends, strict=True)))
        for low, high in pairwise(cuts)
        if (middle := (low + high) / 2) < shortest
    ]


def thinned(units: tuple[Unit, ...], own_shares: OwnShares) -> tuple[Unit, ...]:
    """Leave each unit the failures that are its own."""
    rows = list(units)
    for (number, index), share in own_shares.items():
        modes = list(rows[number].modes)
        modes[index] = replace(modes[index], life=_thinned(modes[index].life, share))
        rows[number] = replace(rows[number], modes=tuple(modes))
    return tuple(rows)


def _thinned(life: Law | None, share: Fraction) -> Law | None:
    return exponential(float(Fraction(life.parameters[0]) / share)) if life and share else None
