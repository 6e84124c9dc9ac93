"""A plan's phases turned into those of a world."""

from collections import defaultdict
from collections.abc import Sequence

from simdep.engine.rules import elements, state
from simdep.engine.rules.order import Turn
from simdep.engine.rules.phase_state import Drive, Phase, Phasing
from simdep.engine.rules.sampling import sampler_of
from simdep.engine.rules.streams import Stream, fingerprint
from simdep.engine.scheduling import NewTimer, build_profile
from simdep.plan import tables
from simdep.plan.tables import Plan
from simdep.plan.walks import speeds_by_phase


def build_phasing(
    plan: Plan, nodes: Sequence[state.Node], units: Sequence[state.Unit], new_timer: NewTimer
) -> Phasing | None:
    if not plan.phases:
        return None
    alike = defaultdict(list)
    for index, factors in speeds_by_phase(plan).items():
        alike[factors].append(units[index])
    speeds = tuple(state.Load(each, tuple(group), each[0]) for each, group in alike.items())
    for load in speeds:
        for unit in load.units:
            unit.loads += (load,)
    # By identity, since phases share the model's profile, which may be long.
    given = {id(row.demand_profile): row.demand_profile for row in plan.phases}
    demands = {key: build_profile(profile) for key, profile in given.items() if profile}
    phases = tuple(
        _phase(n, row, nodes, demands.get(id(row.demand_profile)) or build_profile(row.demand))
        for n, row in enumerate(plan.phases)
    )
    return Phasing(phases, phases[0], speeds, new_timer(Turn.PHASE, 0))


def _phase(
    index: int, row: tables.Phase, nodes: Sequence[state.Node], demand: elements.Profile
) -> Phase:
    return Phase(
        index=index,
        duration=None if row.duration is None else sampler_of(row.duration),
        durations=Stream(fingerprint(f"{row.name}:phase")),
        needs=None if row.needs is None else nodes[row.needs],
        supplier=None if row.system is None else nodes[row.system],
        counts_as=row.counts_as,
        demand=demand,
        work=row.work,
        until_repaired=row.until_repaired,
        next=row.next,
        on_failure=-1 if row.on_failure is None else row.on_failure,
        drives=tuple(
            Drive(nodes[node], tuple(nodes[member] for member in members))
            for node, members in row.drives
        ),
    )
