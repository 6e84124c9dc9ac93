"""Pieces of a model that is out of reach as a whole, each as a plan of its own."""

from collections.abc import Hashable, Iterator
from dataclasses import replace
from typing import TypeVar

from simdep.exact.extraction import Extractor, likeness
from simdep.plan.tables import CommonCause, Dependency, Mode, Plan, Task
from simdep.plan.walks import beneath

_Job = TypeVar("_Job", Mode, Task)


def on_its_own(plan: Plan, node: int) -> Plan:
    """Give the plan whose system is a node, with its crews and stocks to itself."""
    units, within = sorted(plan.units_beneath(node)), set(beneath(plan.nodes, node))
    causes = (_shock_on(cause, within) for cause in plan.common_causes)
    dependencies = (_dependency_of(d, within) for d in plan.dependencies if d.trigger in within)
    plan = replace(
        plan,
        common_causes=tuple(cause for cause in causes if cause.members),
        dependencies=tuple(each for each in dependencies if each.fails),
        measures=(),
        warnings=(),
    )
    small, system = Extractor(plan).extract(units, node)
    nodes = (replace(row, root=True) if n == system else row for n, row in enumerate(small.nodes))
    return replace(small, nodes=tuple(nodes), system=system)


def variants(plan: Plan) -> Iterator[tuple[str, Plan]]:
    """Give a plan as it is, and then with less and less of what holds up its work."""
    yield "", plan
    crews = tuple(replace(crew, shift=None) for crew in plan.crews)
    if crews != plan.crews:
        plan = replace(plan, crews=crews)
        yield "no shifts", plan
        also = "no shifts and "
    else:
        also = ""
    if plan.stocks:
        units = (
            replace(u, modes=tuple(map(_supplied, u.modes)), tasks=tuple(map(_supplied, u.tasks)))
            for u in plan.units
        )
        yield f"{also}parts always in stock", replace(plan, units=tuple(units), stocks=())


def kind_of(piece: Plan) -> Hashable:
    return likeness(replace(piece, name=""))


def _supplied(job: _Job) -> _Job:
    return replace(job, stock=None)


def _shock_on(cause: CommonCause, nodes: set[int]) -> CommonCause:
    members, modes = _among(cause.members, cause.modes, nodes)
    return replace(cause, members=members, modes=modes)


def _dependency_of(dependency: Dependency, nodes: set[int]) -> Dependency:
    fails, modes = _among(dependency.fails, dependency.modes, nodes)
    return replace(dependency, fails=fails, modes=modes)


def _among(
    units: tuple[int, ...], modes: tuple[int, ...], nodes: set[int]
) -> tuple[tuple[int, ...], tuple[int, ...]]:
    kept = [(unit, mode) for unit, mode in zip(units, modes, strict=True) if unit in nodes]
    return tuple(unit for unit, _ in kept), tuple(mode for _, mode in kept)
