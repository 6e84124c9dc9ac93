"""Methods for the groups of coupled units that need no chain."""

from functools import cached_property

from analytic.diagrams import Course
from analytic.lifetimes.quadrature import Array
from analytic.renewal import ColdStandby, RepairQueue, repair_queue
from simdep.exact.laws import is_exponential, is_instant, lifetime, mean
from simdep.exact.parts.process import CLOSED_FORM, Need, Process, Span
from simdep.exact.parts.units import first_life, has_life, is_repaired_at_once, job_cost
from simdep.plan.tables import Kind, Plan

_LONGEST_QUEUE = 5_000
_MOST_SPARES = 200


def _has_tasks(plan: Plan) -> bool:
    return any(unit.tasks for unit in plan.units)


class ColdSpares(Process):
    """One unit in service and cold spares, none of which is repaired."""

    method = "convolution"
    is_refined = True

    def __init__(self, plan: Plan, node: int) -> None:
        block = plan.standbys[0]
        units = [plan.units[member] for member in plan.nodes[block.node].members]
        lives = [first_life(unit) for unit in units]
        self._standby = ColdStandby(lives, fails=block.fails)
        self.offers = Need.MTTF | Need.LONG_RUN | Need.COST | Need.COST_RATE
        if len(lives) <= _MOST_SPARES and not any(len(life.jumps()) for life in lives):
            self.offers |= Need.COURSE | Need.SURVIVAL

    @staticmethod
    def fits(plan: Plan, node: int) -> bool:
        if len(plan.standbys) != 1 or _has_tasks(plan):
            return False
        block = plan.standbys[0]
        members = plan.nodes[block.node].members
        is_whole = sorted(members) == list(range(len(plan.units)))
        is_plain = block.running == 1 and block.rotate is None and block.starts[0]
        is_seen = node == block.lost or (node == block.node and block.outage is None)
        return (is_whole and is_plain and is_seen) and all(
            has_life(unit)
            and first_life(unit).survival(0.0) == 1
            and not (unit.dormancy or unit.failed_at_start or plan.nodes[index].root)
            and sum(index in parent.drives for parent in plan.nodes) == 1
            and all(m.repair is None and m.coverage_in_service == 1 for m in unit.modes)
            for index, unit in enumerate(plan.units)
        )

    def method_for(self, need: Need) -> str:
        return self.method if need & (Need.COURSE | Need.SURVIVAL) else CLOSED_FORM

    def course(self, times: Array, fineness: int) -> Course:
        return Course.of(*self._standby.course(times, fineness))

    def landmarks(self, end: float) -> Array:
        return self._standby.landmarks()

    def mttf(self) -> float:
        return self._standby.mean()

    def long_run(self, *, outages: bool = False) -> Course:
        return Course.of(0.0, 1.0)

    def cost(self, span: Span) -> float:
        return 0.0

    def cost_rate(self) -> float:
        return 0.0


class OneRepairer(Process):
    """Like units of constant rate that queue for one repairer, whose repairs have any law."""

    method = "finite-source queue"
    offers = Need.LONG_RUN | Need.COST_RATE

    def __init__(self, plan: Plan, node: int) -> None:
        self._plan, self._node, self._mode = plan, plan.nodes[node], plan.units[0].modes[0]

    @staticmethod
    def fits(plan: Plan, node: int) -> bool:
        if plan.standbys or len(plan.crews) != 1 or _has_tasks(plan):
            return False
        crew, modes, watched = plan.crews[0], plan.units[0].modes, plan.nodes[node]
        if any(unit.modes != modes for unit in plan.units) or len(plan.units) > _LONGEST_QUEUE:
            return False
        is_vote = watched.kind is Kind.GATE and max(watched.members) < len(plan.units)
        return (
            (is_vote or watched.kind is Kind.UNIT)
            and crew.size == len(modes) == 1
            and is_exponential(modes[0].life)
            and is_repaired_at_once(modes[0])
            and is_instant(modes[0].delay)
        )

    @cached_property
    def queue(self) -> RepairQueue:
        assert self._mode.repair is not None
        rate = 1 / mean(self._mode.life)
        return repair_queue(len(self._plan.units), rate, lifetime(self._mode.repair))

    def long_run(self, *, outages: bool = False) -> Course:
        node = self._node
        up, down, rate = self.queue.voting(node.need or 1, len(node.members) or 1)
        return Course.of(up, down, rate, rate)

    def cost_rate(self) -> float:
        return self.queue.throughput * job_cost(self._plan, self._mode, self._mode.repair)
