"""The measures of some nodes, crews and stocks, on a grid whose size can be raised."""

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

from analytic.ages import END, Grid, Work
from analytic.ages.refinement import NODES
from analytic.lifetimes import PrecisionError
from analytic.markov import SolverError
from simdep.exact.chain import ChainSolver
from simdep.exact.chain.evolution import Evolution
from simdep.exact.chain.explore import FAILED, Array
from simdep.exact.chain.scope import Scope, Subjects
from simdep.exact.chain.size import listed
from simdep.exact.chain.timetable import Timetable
from simdep.exact.numerical import limits
from simdep.exact.numerical.evolution import GridEvolution
from simdep.exact.numerical.skeleton import Skeleton, skeleton
from simdep.exact.numerical.ties import SetTimes
from simdep.exact.refusal import NoExactMethod
from simdep.plan.accounts import Account, Amount
from simdep.plan.definitions import Span
from simdep.plan.measures import Measure
from simdep.plan.tables import Plan

METHOD = "grid of ages"

_SECONDS_FOR_AN_ENTRY, _SECONDS_FOR_A_MOVE = 8e-8, 5e-5


@dataclass(eq=False)
class Resolution:
    """How finely all the solvers of some questions work at present, and how far in time."""

    work: Work
    horizon: float
    nodes: int = NODES[0]
    fewest_nodes: float = 0.0  # that the solvers have found their values to need
    blur: float = 0.0  # the share by which the last value may be off, on any grid of this size

    def solver(
        self,
        plan: Plan,
        *,
        nodes: Iterable[int],
        crews: Iterable[int] = (),
        stocks: Iterable[int] = (),
    ) -> "GridSolver":
        return GridSolver(plan, self, Subjects(tuple(nodes), tuple(crews), tuple(stocks)))


@dataclass(eq=False)
class _Problem:
    scope: Scope
    skeleton: Skeleton
    set_times: SetTimes
    nodes: int = 0
    evolution: GridEvolution | None = None


class GridSolver(ChainSolver):
    """Uses the Markov chain wherever there is one, and else a grid."""

    def __init__(self, plan: Plan, resolution: Resolution, subjects: Subjects) -> None:
        super().__init__(plan, nodes=subjects.nodes, crews=subjects.crews, stocks=subjects.stocks)
        self._resolution, self._later = resolution, 0.0
        self._problems: dict[tuple[Subjects, int | None], _Problem | str] = {}

    @property
    def uses_grid(self) -> bool:
        return bool(self._problems)

    def value(self, measure: Measure) -> float:
        value = super().value(measure)
        problem = self._problems.get(self._question(measure)[:2])
        if isinstance(problem, _Problem) and measure.definition.span is Span.MISSION and value:
            self._resolution.blur += self._jump_at_horizon(measure, problem) / abs(value)
        return value

    def method(self, measure: Measure) -> str:
        problem = self._problems.get(self._question(measure)[:2])
        if not isinstance(problem, _Problem):
            return super().method(measure)
        return f"{METHOD}, {len(problem.skeleton.stages) - 1:,} states"

    def _means(self, evolution: Evolution, times: Array, columns: list[Array]) -> list[Array]:
        for problem in self._problems.values() if times.size == 1 and times.item() else ():
            if isinstance(problem, _Problem) and problem.evolution is evolution:
                self._require_clear_horizon(problem)
        return super()._means(evolution, times, columns)

    def _require_clear_horizon(self, problem: _Problem) -> None:
        """Refuse to say what holds at the horizon, if the grid blurs a change across it."""
        if problem.set_times.blur_at_horizon(problem.nodes):
            raise NoExactMethod(f"a fixed time of {listed(problem.scope)} ends near the horizon.")

    def _jump_at_horizon(self, measure: Measure, problem: _Problem) -> float:
        """Measure the step that fixed times make in a value, just before or after the horizon."""
        width = min(problem.set_times.blur_at_horizon(problem.nodes), self._horizon() / 2.5)
        ends = [m for m in problem.skeleton.moves if m.cause and m.cause[1] == END]
        counts = any(move.earnings or move.target == FAILED for move in ends)
        definition = measure.definition
        if definition.account is Account.DOWN:
            self._require_clear_horizon(problem)
        is_smooth = definition.account.amount is Amount.TIME and definition.is_linear
        if not (width and counts) or is_smooth:
            return 0.0
        values = []
        try:
            for self._later in (-2 * width, -width, width, 2 * width):
                values.append(super().value(measure))
        finally:
            self._later = 0.0
        return abs(2 * (values[2] - values[1]) - (values[3] - values[0]))

    def _horizon(self) -> float:
        return super()._horizon() + self._later

    def _refusal(self, error: ArithmeticError) -> NoExactMethod:
        reason = str(error).rstrip(".")
        names = listed(self._scope(self._subjects))
        return NoExactMethod(f"for {names}, {reason[0].lower()}{reason[1:]}.")

    def _evolution(self, subjects: Subjects, failing: int | None, until: float) -> Evolution:
        if (subjects, failing) not in self._problems:
            with suppress(NoExactMethod):
                return super()._evolution(subjects, failing, until)
            try:
                self._problems[subjects, failing] = self._new_problem(subjects, failing)
            except NoExactMethod as refusal:
                self._problems[subjects, failing] = str(refusal)
            except (SolverError, PrecisionError) as error:
                self._problems[subjects, failing] = str(self._refusal(error))
        if isinstance(problem := self._problems[subjects, failing], str):
            raise NoExactMethod(problem)
        if problem.evolution is None or problem.nodes != self._resolution.nodes:
            problem.evolution = None  # frees its memory first
            problem.evolution, problem.nodes = self._on_grid(problem), self._resolution.nodes
        return problem.evolution

    def _new_problem(self, subjects: Subjects, failing: int | None) -> _Problem:
        scope = Scope(self._plan, subjects, keeps_ages=True)
        timetable = Timetable(scope)
        horizon, work = self._resolution.horizon, self._resolution.work
        limits.require_handled(scope, long_run=failing is None and math.isinf(horizon))
        occasions = timetable.occasions(2 * horizon)
        found = skeleton(scope, timetable.opening, occasions, failing, horizon, work)
        set_times = SetTimes(found, timetable, horizon)
        if (needed := set_times.nodes_for_dates()) > NODES[-3]:
            raise NoExactMethod(
                f"a fixed time of {listed(scope)} can end so near a date of a calendar or a shift "
                "that a grid cannot tell which comes first."
            )
        self._resolution.fewest_nodes = max(self._resolution.fewest_nodes, needed)
        return _Problem(scope, found, set_times)

    def _on_grid(self, problem: _Problem) -> GridEvolution:
        nodes, work = self._resolution.nodes, self._resolution.work
        moves = problem.skeleton.every_move
        entries = Grid.entries(problem.skeleton.stages, moves, nodes)
        if entries > limits.MOST_ENTRIES:
            raise NoExactMethod(f"the ages of {listed(problem.scope)} need too large a grid.")
        work.spend(_SECONDS_FOR_AN_ENTRY * entries + _SECONDS_FOR_A_MOVE * len(moves))
        return GridEvolution(problem.skeleton, Timetable(problem.scope), nodes, work)
