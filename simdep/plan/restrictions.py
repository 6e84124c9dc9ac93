"""Sequences and mutual exclusions, and the units whose failures they hold back."""

from dataclasses import replace

from simdep.model import Model
from simdep.model.errors import Findings, ModelError
from simdep.plan.context import Context
from simdep.plan.numbering import Viewpoint
from simdep.plan.tables import Kind, Plan, Restriction
from simdep.plan.walks import above, once_per_plan, reachable

_FORESEEN = (Kind.UNIT, Kind.GATE, Kind.ORDER, Kind.STANDBY)
"""The nodes of which it can be told beforehand whether a failure would bring them down."""


def add_restrictions(plan: Plan, model: Model, top: Viewpoint, context: Context) -> Plan:
    findings, rows = Findings(), []
    for position, given in enumerate(model.restrictions):
        key = "seq" if given.seq else "mutex"
        with findings.at("restrictions", position, key):
            members = top.distinct(((n,), name) for n, name in enumerate(getattr(given, key)))
            if len(members) < 2:
                message = "this has no effect, since it has fewer than two members."
                context.warn(message, "restrictions", position)
                continue
            rows.append(Restriction(members, ordered=key == "seq"))
            top.numbering.count_memberships(len(members) ** 2 // 2)
            _check_held(plan, rows[-1])
    findings.raise_any()
    return replace(plan, restrictions=tuple(rows)) if rows else plan


def _check_held(plan: Plan, restriction: Restriction) -> None:
    started = {f.unit for block in plan.standbys for member in block.strikes for f in member}
    for index in sorted(_beneath(plan, restriction.held)):
        node = plan.nodes[index]
        if node.kind not in _FORESEEN or (node.kind is Kind.UNIT and not plan.units[index].modes):
            raise ModelError(
                f'"{node.name}" cannot be held back. List only plain components, and gates and '
                'standby blocks of those. The first member of a "seq" may be any node.'
            )
        if index in started:
            raise ModelError(
                f'"{node.name}" can fail in a takeover, which cannot be held back. Let the '
                'takeover\'s "strikes" name another unit.'
            )


def _beneath(plan: Plan, tops: tuple[int, ...]) -> set[int]:
    return reachable(tops, lambda node: plan.nodes[node].members)


def held_units(plan: Plan, restriction: Restriction) -> list[int]:
    return sorted(node for node in _beneath(plan, restriction.held) if node < len(plan.units))


@once_per_plan
def restrictions_on(plan: Plan) -> dict[int, list[Restriction]]:
    """List for each unit, in their order, the restrictions that can hold it back."""
    found: dict[int, list[Restriction]] = {}
    for restriction in plan.restrictions:
        for unit in held_units(plan, restriction):
            found.setdefault(unit, []).append(restriction)
    return dict(sorted(found.items()))


def blocks_between(plan: Plan, unit: int) -> list[int]:
    """List the blocks through which a unit's failure reaches its restrictions, members first."""
    reaches = [_reaches(plan)[each] for each in restrictions_on(plan)[unit]]
    between = (node for node in above(plan, unit) if any(node in reach for reach in reaches))
    return sorted(node for node in between if plan.nodes[node].kind in _FORESEEN)


@once_per_plan
def _reaches(plan: Plan) -> dict[Restriction, set[int]]:
    return {each: _beneath(plan, each.members) for each in plan.restrictions}
