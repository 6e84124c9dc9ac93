"""What the structure of a plan proves, where sampling could only ever give a bound.

Every answer errs on the side of "cannot tell", which leaves the question to simulation.
"""

from collections import Counter
from collections.abc import Iterator

from simdep.plan.laws import Family, Law
from simdep.plan.net_rows import constant_of
from simdep.plan.tables import CountsAs, Kind, Machine, Mode, Net, Node, Plan, Stock, Task, Unit
from simdep.plan.walks import (
    beneath,
    can_hide,
    laws,
    mean_speed,
    profiles,
    shared_spares,
    standby_units,
)

_MAY_BE_SHORT = (Family.EXPONENTIAL, Family.LOGNORMAL, Family.NORMAL, Family.GAMMA)


def is_random(plan: Plan) -> bool:
    return (
        any(law.is_random for law in laws(plan))
        or any(0 < chance < 1 for chance in _chances(plan))
        or any(stock.repair and stock.repair.share < 1 for stock in plan.stocks)
        or any(_leaves_to_chance(unit.net) for unit in plan.units if unit.net)
        or any(profile.stretch for profile in profiles(plan))
    )


def _leaves_to_chance(net: Net) -> bool:
    """Say whether it has a rate, or immediate transitions that may compete."""
    ranks = [transition.priority for transition in net.transitions if not transition.after]
    return 0 in ranks or len(set(ranks)) < len(ranks)


def ages_without_end(plan: Plan) -> list[str]:
    """Name the components that no work ever renews, so that they may have no steady state."""

    def keeps_age(unit: Unit, number: int) -> bool:
        life = unit.modes[number].life
        ages = life is not None and life.family is not Family.EXPONENTIAL
        sharing = [unit.modes[number]] if unit.renews_mode else unit.modes
        repairs = [mode for mode in sharing if mode.repair]
        tasks = (task for task in unit.tasks if task.preventive and number in task.modes)
        work: list[Mode | Task] = [*repairs, *tasks]
        renews = (w.restoration == 1 or (w.restoration > 0 and w.kijima == 2) for w in work)
        return ages and bool(repairs) and not any(renews)

    overhauled = {
        unit
        for shutdown in plan.shutdowns
        if shutdown.every or shutdown.trigger is not None
        for unit in shutdown.restores
        if shutdown.restoration == 1 or plan.units[unit].modes[0].kijima == 2
    }
    others = (unit for number, unit in enumerate(plan.units) if number not in overhauled)
    ageing = (u for u in others if any(keeps_age(u, n) for n in range(len(u.modes))))
    return list(dict.fromkeys(unit.component for unit in ageing))


class Reachability:
    """Answers questions about the fate of a node. A True is a proof; a False is none."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._in_standby = standby_units(plan)
        self._struck = {unit for cause in plan.common_causes for unit in cause.members}
        self._struck |= {u for rule in plan.dependencies if rule.probability for u in rule.fails}
        self._struck |= {u for b in plan.standbys if b.fails for units in b.units for u in units}
        self._shared = shared_spares(plan)
        self._stopped = {shutdown.node for shutdown in plan.shutdowns}
        self._overhauled = {
            unit
            for shutdown in plan.shutdowns
            for unit in (*shutdown.restores, *plan.units_beneath(shutdown.node))
        }

    def never_down(self, node: int) -> bool:
        return not self._may_be_down(node, lucky=False)

    def never_fails(self, node: int) -> bool:
        return self.never_down(node) or self._only_planned(node, lucky=False)

    def may_never_fail(self, node: int) -> bool:
        """Say whether there is a chance of no failure ever, which makes the MTTF infinite."""
        return not self._may_be_down(node, lucky=True) or self._only_planned(node, lucky=True)

    def comes_to_rest(self, node: int) -> bool:
        """Say whether the node stops changing in the end."""
        if self._plan.phases or self._overhauled.intersection(self._plan.units_beneath(node)):
            return False
        return self.ends_down(node) or all(
            self._unit_rests(index) if row.kind is Kind.UNIT else not self._shares_spares(row)
            for index, row in self._beneath(node)
        )

    def ends_down(self, node: int) -> bool:
        """Say whether the node is down for good in the end, or can only be up for a finite time."""
        plan = self._plan
        if plan.phases or (plan.freeze and node != plan.system):
            return False
        if any(0 in load.factors for load in plan.loads) or any(n.freeze for n in plan.nodes):
            return False
        # The system is only up while the units that keep it up are in service, and so ageing.
        in_service = node == plan.system
        down: dict[int, bool] = {}
        for index, row in self._beneath(node):
            if row.kind is Kind.UNIT:
                unit = plan.units[index]
                down[index] = self._is_doomed(index) and (in_service or unit.dormancy > 0)
            elif row.kind in (Kind.GATE, Kind.STANDBY):
                down[index] = sum(not down[member] for member in row.members) < row.need
            elif row.kind is Kind.NETWORK:
                down[index] = not self._joined(row, down)
            else:
                down[index] = row.kind is Kind.LOST and down[row.members[0]]
        return down[node]

    def _beneath(self, node: int) -> list[tuple[int, Node]]:
        """List a node and all beneath it, members first."""
        nodes = self._plan.nodes
        return [(index, nodes[index]) for index in beneath(nodes, node)]

    def _may_fail(self, index: int, *, lucky: bool) -> bool:
        """With luck, whatever has a chance of never happening does not happen."""
        unit = self._plan.units[index]
        if unit.net:
            return constant_of(unit.net.down_if) != 0
        if unit.machine:
            return any(not unit.machine.up[state] for state in _visited(unit.machine, lucky=lucky))
        at_start = unit.failed_at_start == 1 if lucky else unit.failed_at_start > 0
        total = [mode for mode in unit.modes if mode.carries is None]
        at_start &= unit.modes[unit.start_mode].carries is None
        return bool(total) and (at_start or index in self._struck or any(m.life for m in total))

    def _is_partial(self, row: Node) -> bool:
        """Say whether a node is a mode that is down while its unit is up."""
        unit = self._plan.units[row.members[0]] if row.kind is Kind.MODE else None
        return unit is not None and unit.modes[row.detail].carries is not None

    def _only_planned(self, node: int, *, lucky: bool) -> bool:
        return not any(
            self._may_fail(index, lucky=lucky)
            if row.kind is Kind.UNIT
            else row.kind in (Kind.NOT, Kind.STATE, Kind.NETWORK, Kind.PHASED)
            or self._shares_spares(row)
            or self._is_partial(row)
            for index, row in self._beneath(node)
        )

    def _may_be_down(self, node: int, *, lucky: bool) -> bool:
        plan = self._plan
        down: dict[int, bool] = {}
        for index, row in self._beneath(node):
            some = [down[member] for member in row.members]
            match row.kind:
                case Kind.UNIT:
                    down[index] = self._may_fail(index, lucky=lucky) or _stops(plan.units[index])
                case Kind.STATE:
                    machine = plan.units[row.members[0]].machine
                    assert machine is not None
                    down[index] = row.detail in _visited(machine, lucky=lucky)
                case Kind.GATE:
                    down[index] = some.count(False) < row.need
                case Kind.STANDBY if self._takes_over_perfectly(row):
                    down[index] = some.count(False) < row.need
                case Kind.STANDBY:
                    down[index] = any(some) or self._shares_spares(row)
                case Kind.ORDER if row.first_alone:
                    down[index] = some[0]
                case Kind.NETWORK:
                    down[index] = not self._joined(row, down)
                case Kind.PHASED:
                    stops = (phase.counts_as is CountsAs.DOWN for phase in plan.phases)
                    down[index] = any(some) or any(stops)
                case _:
                    down[index] = row.kind is Kind.NOT or self._is_partial(row) or all(some)
            down[index] |= index in self._stopped
        return down[node]

    def _joined(self, row: Node, down: dict[int, bool]) -> bool:
        network = self._plan.networks[row.detail]
        works = [node is None or not down[node] for node in network.junctions]
        links = [(k.tail, k.head) for k in network.links if k.node is None or not down[k.node]]
        links += [] if network.directed else [(head, tail) for tail, head in links]
        links = [(tail, head) for tail, head in links if works[tail] and works[head]]
        return network.sink in _reachable(network.source, links)

    def _shares_spares(self, row: Node) -> bool:
        return row.kind is Kind.STANDBY and not self._shared.isdisjoint(row.members)

    def _takes_over_perfectly(self, row: Node) -> bool:
        block = self._plan.standbys[row.detail]
        modes = (m for units in block.units for unit in units for m in self._plan.units[unit].modes)
        return block.bumpless == 1 and not can_hide(*modes) and not self._shares_spares(row)

    def _is_final(self, index: int, mode: Mode) -> bool:
        """Say whether failures in this mode, if they keep coming, leave the unit down for good."""
        plan, unit = self._plan, self._plan.units[index]
        if mode.coverage_in_service < 1 and not unit.tasks and index not in self._in_standby:
            return True
        unseen = not mode.coverage_in_service or (
            index in self._in_standby and not mode.coverage_standby
        )
        if unseen and any(task.preventive for task in unit.tasks):
            return False  # the task clears the failure before anyone asks for a repair
        return (
            mode.repair is None
            or (mode.crew is not None and plan.crews[mode.crew].size == 0)
            or (mode.stock is not None and _runs_out(plan.stocks[mode.stock]))
        )

    def _is_doomed(self, index: int) -> bool:
        unit = self._plan.units[index]
        if not mean_speed(unit) or index in self._overhauled:
            return False
        if machine := unit.machine:
            return not any(machine.up[state] for states in endings(machine) for state in states)
        lives = [
            (mode.life, self._is_final(index, mode))
            for mode in unit.modes
            if mode.life and mode.carries is None
        ]
        if any(final and _may_be_short(life) for life, final in lives):
            return True
        averted = any(task.preventive for task in unit.tasks)
        return bool(lives) and not averted and all(final for _, final in lives)

    def _unit_rests(self, index: int) -> bool:
        unit = self._plan.units[index]
        if unit.machine:
            return all(len(states) == 1 for states in endings(unit.machine))
        if unit.net or any(task.preventive for task in unit.tasks) or _stops(unit):
            return False
        if any(mode.carries is not None for mode in unit.modes):
            return False
        fails_again = index in self._struck or any(mode.life for mode in unit.modes)
        return not fails_again or all(self._is_final(index, mode) for mode in unit.modes)


def _runs_out(stock: Stock) -> bool:
    return stock.lead_time is None and not (stock.repair and stock.repair.share == 1)


def _stops(unit: Unit) -> bool:
    repairs = (mode.offline and mode.repair for mode in unit.modes if mode.carries is not None)
    return any(repairs) or any(task.offline and task.duration for task in unit.tasks)


def _may_be_short(life: Law) -> bool:
    return life.family in _MAY_BE_SHORT or (
        life.family is Family.WEIBULL and not life.parameters[2]
    )


def _reachable(start: int, links: list[tuple[int, int]]) -> set[int]:
    found = {start}
    while new := {head for tail, head in links if tail in found} - found:
        found |= new
    return found


def _moves(machine: Machine) -> list[tuple[int, int]]:
    return [(m.source, m.target) for m in machine.transitions if m.after or m.probability]


def endings(machine: Machine) -> list[set[int]]:
    """List the sets of states among which a machine may go on moving for ever."""
    moves = _moves(machine)
    onward = {state: _reachable(state, moves) for state in _reachable(machine.start, moves)}
    if not _any_move_can_win(machine):
        return list(onward.values())
    return [states for s, states in onward.items() if all(s in onward[t] for t in states)]


def _any_move_can_win(machine: Machine) -> bool:
    exits = Counter(move.source for move in machine.transitions)
    return not any(move.is_job for move in machine.transitions) and all(
        move.after is None or exits[move.source] == 1 or _may_be_short(move.after)
        for move in machine.transitions
    )


def _visited(machine: Machine, *, lucky: bool) -> set[int]:
    """Give the states that a machine may visit; with luck, it keeps to its up states if it can."""
    moves = _moves(machine)
    if lucky and machine.up[machine.start] and _any_move_can_win(machine):
        safe = _reachable(machine.start, [move for move in moves if machine.up[move[1]]])
        if any(states <= safe for states in endings(machine)):
            return safe
    return _reachable(machine.start, moves)


def _chances(plan: Plan) -> Iterator[float]:
    for unit in plan.units:
        yield unit.failed_at_start
        yield from (p for m in unit.modes for p in (m.coverage_in_service, m.coverage_standby))
        yield from (task.detects for task in unit.tasks)
        yield from (move.probability for move in (unit.machine.transitions if unit.machine else ()))
    yield from (chance for block in plan.standbys for chance in (block.fails, block.bumpless))
    yield from (rule.probability for rule in plan.dependencies)
