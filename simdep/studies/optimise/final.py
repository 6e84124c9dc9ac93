"""The last stage, on fresh random numbers, so that luck in the search does not count."""

import math
from collections.abc import Sequence
from dataclasses import replace

from simdep.estimate.estimators.experiment import Reason
from simdep.estimate.estimators.precision import FEWEST
from simdep.studies.budget import fresh_seed
from simdep.studies.figures import lack
from simdep.studies.optimise.front import TradeOff
from simdep.studies.optimise.goal import Standing
from simdep.studies.optimise.run_to_failure import run_to_failure
from simdep.studies.optimise.search import COSTLY_EVENTS, FEWEST_KEPT, Search
from simdep.studies.optimise.space import Design, Space
from simdep.studies.optimise.stage import Score, Scorer, Stage, best_met

_SEED_KEY = 2**31  # beyond the numbers of the plans, which also derive seeds
# A short run, to a rougher precision, tells how many replications the final needs.
_ROUGHER, _TRIAL_SHARE, _MARGIN = 3, 0.1, 1.2
_SHARE_BESIDE_IDLE = 0.65  # of the time, where running to failure is yet to be measured
_CAUTIOUS = 2
_UNTIL_TIME_IS_UP = 2**62
_FRONT_SIMULATED, _FRONT_EXACT = 6, 12


class Final:
    """`scores` has the latest of every design, and `finalists` those of the last stage."""

    def __init__(
        self, scorer: Scorer, space: Space, search: Search, trade: TradeOff | None, names: list[str]
    ) -> None:
        self._scorer, self._search = scorer, search
        budget, idle = scorer.budget, any(space.without_timed_work(search.leader.design))
        self.stage, options = search.stage, budget.options
        if not budget.interrupted:
            search.prepare_for([*scorer.goal.measures, *budget.asked])
            designs = [*self._finalists(), *search.untried[:2], *self._on_front(trade)]
            seed, count = fresh_seed(budget.options.seed, _SEED_KEY), self._count()
            options = budget.share(_SHARE_BESIDE_IDLE if idle else 1)
            options = replace(options, seed=seed, replications=count, precision=None)
            stage = search.run(designs, names, options)
            self.stage = search.stage if budget.interrupted else stage
        self.finalists = list(self.stage.scores.values())
        self.scores = search.scores | {score.design.place: score for score in self.finalists}
        self.winner = self._winner()
        self.without_work: list[Score] = []
        self._idle_stage = self.stage
        if idle and not budget.interrupted:
            best = (self.winner or search.leader).design
            options = replace(options, replications=self.stage.replications or options.replications)
            scores, self._idle_stage = run_to_failure(scorer, space, search, best, names, options)
            self.without_work = [] if budget.interrupted else scores
        if not all(figure.exact for s in self.scores.values() for figure in s.figures.values()):
            budget.stops.add(Reason.TIME if self.stage.trial.out_of_time else search.stop)

    def stage_of(self, score: Score) -> Stage:
        """Give the stage in which a design is set against the winner."""
        return self._idle_stage if score in self.without_work else self.stage

    def is_confirmed(self, score: Score) -> bool:
        return score.design in self.stage_of(score).scores

    def verdict(self, score: Score) -> str:
        if score is self.winner:
            return "best"
        if score.standing is Standing.FAILS:
            return "fails"
        stage, winner = self.stage_of(score), self.winner
        if winner and (stage.is_worse(score, winner) or self._was_beaten(score)):
            return "worse"
        if score.standing is Standing.UNSURE:
            return "unsure"
        if not self.is_confirmed(score):
            return "tied" if winner else "unsure"
        return "tied" if winner and not stage.is_worse(winner, score) else "better"

    def _was_beaten(self, score: Score) -> bool:
        victor = self._search.beaten.get(score.design.place)
        if self.is_confirmed(score) or victor is None:
            return False
        return self.scores[victor].standing is Standing.MET

    def _winner(self) -> Score | None:
        """Keep the search's choice, unless it does not pass again or is clearly beaten."""
        passed = [score for score in self.finalists if score.standing is Standing.MET]
        chosen = self.scores[self._search.leader.design.place]
        if chosen not in passed:
            return best_met(passed)
        return best_met(score for score in passed if self.stage.is_worse(chosen, score)) or chosen

    def _finalists(self) -> list[Design]:
        """Give the leaders, and some with more room to spare, in case none of those passes."""
        search = self._search
        scores = search.contenders()[:FEWEST_KEPT]
        leader, widths = scores[0], self._widths(search.leader, self._scorer.goal.measures)
        if self._scorer.goal.requirements and not self._scorer.is_exact(leader):
            for room in (2 * max(widths), 5 * max(widths)):
                others = (s for s in search.scores.values() if s is not leader and s.slack > room)
                scores += filter(None, [best_met(others)])
        return [*(score.design for score in scores), *search.cautious(_CAUTIOUS)]

    def _on_front(self, trade: TradeOff | None) -> list[Design]:
        if trade is None:
            return []
        front = trade.front(self._search.scores.values())
        exact = all(figure.exact for score in front for figure in score.figures.values())
        return [s.design for s in trade.thinned(front, _FRONT_EXACT if exact else _FRONT_SIMULATED)]

    def _count(self) -> int:
        """Give as many replications as the search had, and enough for the precision wanted."""
        search, budget, leader = self._search, self._scorer.budget, self._search.leader
        if budget.options.replications:
            return budget.options.replications
        if search.stop is Reason.TIME:
            return _UNTIL_TIME_IS_UP
        options = replace(
            budget.share(_TRIAL_SHARE), precision=min(_ROUGHER * search.precision, 0.5)
        )
        goal = self._scorer.goal
        rough = search.run([leader.design], goal.measures, options)
        if rough.trial.out_of_time:
            return _UNTIL_TIME_IS_UP

        def growth(names: Sequence[str]) -> float:
            widest = max(self._widths(rough.scores[leader.design], names))
            return _MARGIN * (widest / search.precision) ** 2

        factor = growth(goal.measures)
        if factor * rough.events > COSTLY_EVENTS and not goal.is_parameter:
            factor = growth([goal.objective])  # the search's count has decided the requirements
        return math.ceil(max(factor * rough.replications, search.count, FEWEST))

    def _widths(self, score: Score, names: Sequence[str]) -> Sequence[float]:
        """Give the half-widths of some measures, as shares of at most 1."""
        widths = []
        for name in names:
            figure = score.figures[name]
            half, size = (figure.high - figure.low) / 2, abs(lack(name, figure.estimate))
            widths.append(0.0 if figure.exact else half / size if half < size else 1.0)
        return widths
