"""A race: each stage drops the designs that are clearly beaten, adds new ones near the leaders, and
doubles the replications while any is still close. Only the time limit depends on the clock.
"""

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace

from simdep.estimate.estimators.experiment import Reason
from simdep.estimate.estimators.rare.weights import can_be_rare
from simdep.estimate.options import USUAL_PRECISION, Options
from simdep.plan.measures import parse_measure
from simdep.studies.optimise.goal import Standing
from simdep.studies.optimise.moves import Moves
from simdep.studies.optimise.space import Design, Place, Space
from simdep.studies.optimise.stage import Score, Scorer, Stage, best_met

FEWEST_KEPT = 6
_SHARE_OF_TIME = 0.6
_PILOT_SHARE = 0.1
_FIRST_COUNT = 8
_MOST_STAGES = 80
_RECALLED = 4
# As shares of the precision: a gain that is not worth chasing, and a limit too close to call.
TOO_SMALL, _TOO_CLOSE = 0.1, 0.25
COSTLY_EVENTS = 5e6  # of one design in one stage; from there on, both shares are 1


class Search:
    """`scores` has the latest of each place, and `beaten` what was clearly better than it."""

    def __init__(
        self, scorer: Scorer, space: Space, names: Sequence[str], share: float = _SHARE_OF_TIME
    ) -> None:
        self._scorer, self._space, self._names, self._budget = scorer, space, names, scorer.budget
        self._options = options = scorer.budget.options
        self.precision = options.precision or USUAL_PRECISION
        self._ends = scorer.budget.seconds + share * scorer.budget.seconds_left
        self._most = options.replications or math.inf
        self.count = int(min(_FIRST_COUNT, self._most))
        self.scores: dict[Place, Score] = {}
        self.beaten: dict[Place, Place] = {}
        self._no_better: dict[Place, Place] = {}  # than another, by a gain that is worth chasing
        self._rare: set[str] = set()
        self._is_costly = False
        self._look_for_rare(space.grid[len(space.grid) // 2], scorer.goal.measures)
        self.stage = self.run(space.grid, names, self._step(self.count, share=0.5))
        self.untried: list[Design] = []  # that the search still meant to try when it ended
        self.stop = self._race()

    @property
    def leader(self) -> Score:
        """The best that is known to meet the requirements, or else the nearest to that."""
        scores = self.stage.scores.values()
        return best_met(scores) or min(scores, key=lambda score: score.rank)

    def run(self, designs: Sequence[Design], names: Sequence[str], options: Options) -> Stage:
        return Stage(self._scorer, designs, names, replace(options, rare="off"), self._rare)

    def contenders(self) -> list[Score]:
        """Give those of the last stage that may yet win: the likely ones, mixed with long shots."""
        scores = sorted(self.stage.scores.values(), key=lambda score: score.rank)
        alive = [score for score in scores if self.is_open(score) and score is not self.leader]
        likely = [score for score in alive if score.slack >= 0]
        shots = [score for score in alive if score.slack < 0]
        mixed = itertools.zip_longest(likely[0::2], likely[1::2], shots)
        # Until one is known to pass, the safest is the likeliest to be shown to.
        unproven = alive and self.leader.standing is not Standing.MET
        safest = [max(alive, key=lambda score: score.slack)] if unproven else []
        rest = (score for three in mixed for score in three if score)
        return list(dict.fromkeys([self.leader, *safest, *rest]))

    def cautious(self, most: int) -> list[Design]:
        """Give some that are better than any known to pass, and have had too few replications.

        Rough estimates favour bold settings that were lucky. So these are spread evenly over the
        objective, from its modest end, where a requirement is likeliest to be met.
        """
        met = best_met(self.scores.values())
        unsure = [
            score
            for score in self.scores.values()
            if score.standing is Standing.UNSURE and score.design not in self.stage.scores
            if self.is_open(score) and score.loss < (met.loss if met else math.inf)
        ]
        unsure.sort(key=lambda score: (-score.loss, -score.slack))
        return [score.design for score in unsure[:: math.ceil(len(unsure) / most) or 1]]

    def prepare_for(self, names: Sequence[str]) -> None:
        """Find which of some measures need rare-event branching at the leader."""
        self._look_for_rare(self.leader.design, names)

    def _race(self) -> Reason:
        for _ in range(_MOST_STAGES):
            self._record()
            contenders = self.contenders()
            kept = contenders[: max(FEWEST_KEPT, len(self.stage.scores) // 3)]
            close = self.count < self._most and not all(map(self._is_settled, kept))
            fresh = self._proposals(kept) or ([] if close else self._set_aside())
            self.untried = [design for design in fresh if design.place not in self.scores]
            if not (fresh or close):
                return Reason.REPLICATIONS if self._options.replications else Reason.PRECISION
            if self._is_costly:
                kept = [s for s in kept if s is self.leader or not self._is_settled(s)]
            designs = [*(score.design for score in kept), *fresh, *self._reserve()]
            designs += self.cautious(_RECALLED) if close else []
            cost = self.stage.seconds * len(designs) / len(self.stage.scores)
            if self._budget.interrupted or cost > self._ends - self._budget.seconds:
                return Reason.TIME
            count = int(min(2 * self.count, self._most)) if close else self.count
            if count in (2 * _FIRST_COUNT, 16 * _FIRST_COUNT):
                self.prepare_for(self._scorer.goal.measures)
            stage = self.run(designs, self._names, self._step(count))
            if self._budget.interrupted or stage.trial.out_of_time:
                if stage.replications >= self.stage.replications:
                    self.stage, self.count = stage, max(stage.replications, 1)
                    self._record()
                    self.untried = self._proposals(self.contenders())
                return Reason.TIME
            self.stage, self.count = stage, count
        self._record()
        self.untried = self._proposals(self.contenders())
        return Reason.REPLICATIONS

    def _step(self, count: int, share: float = 1.0) -> Options:
        seconds = max(self._ends - self._budget.seconds, 0.0) * share
        return replace(self._options, replications=count, precision=None, seconds=seconds)

    def _look_for_rare(self, design: Design, names: Sequence[str]) -> None:
        measures = tuple(parse_measure(name, design.plan) for name in names)
        if self._options.rare == "on":
            self._rare |= {each.name for each in measures if can_be_rare(each)}
        elif self._options.rare == "auto":
            known = self._rare | self._budget.solved(design.plan, measures).keys()
            wanted = {0: (design.plan, [each for each in measures if each.name not in known])}
            cells = self._budget.scarce(wanted, self._budget.share(_PILOT_SHARE))
            self._rare |= {name for _, name in cells}

    def _record(self) -> None:
        stage = self.stage
        self._is_costly |= stage.events > COSTLY_EVENTS * len(stage.scores)
        for score in stage.scores.values():
            self._judge(score, stage, best_met(stage.scores.values()))

    def _judge(self, score: Score, stage: Stage, champion: Score | None) -> None:
        place = score.design.place
        self.scores[place] = score
        self.beaten.pop(place, None)
        self._no_better.pop(place, None)
        if champion and score is not champion:
            gain = -stage.excess(score, champion)[0]
            if gain < 0:
                self.beaten[place] = champion.design.place
            elif gain <= self._least_gain():
                self._no_better[place] = champion.design.place

    def is_open(self, score: Score) -> bool:
        """Say whether a design may meet the requirements, and is beaten by none that still does."""
        victor = self.beaten.get(score.design.place)
        beaten = victor is not None and self.scores[victor].standing is Standing.MET
        return score.standing is not Standing.FAILS and not beaten

    def _is_settled(self, score: Score) -> bool:
        """Say whether more replications of a design could not change the answer by much."""
        leader = self.leader
        if score.standing is Standing.FAILS or self._scorer.is_exact(score):
            return True
        if leader.standing is Standing.MET:
            victor = self._no_better.get(score.design.place)
            if victor is not None and self.scores[victor].standing is Standing.MET:
                return True
            gain = 0.0 if score is leader else -self.stage.excess(score, leader)[0]
            if gain <= self._least_gain():
                return True
        undecided = [
            (figure.high - figure.low) / 2 / each.scale
            for each in self._scorer.goal.requirements
            if each.standing(figure := score.figures[each.measure]) is Standing.UNSURE
        ]
        return bool(undecided) and max(undecided) <= self._part_of_precision(_TOO_CLOSE)

    def _part_of_precision(self, share: float) -> float:
        """Settle for the precision itself where a tenth of it would take a hundred times longer."""
        return self.precision * (1.0 if self._is_costly else share)

    def _least_gain(self) -> float:
        scale = self._scorer.scale(self.leader)
        if not math.isfinite(scale):
            return 0.0
        is_exact = self._scorer.is_exact(self.leader)
        return scale * (1e-5 if is_exact else self._part_of_precision(TOO_SMALL))

    def _set_aside(self) -> list[Design]:
        """Give some that were left out for want of room, and have had fewer replications.

        They first race the leader from the replications that they had, where most drop out cheaply.
        """
        leader = self.leader
        while (waiting := self._waiting()) and leader.standing is Standing.MET:
            count = 2 * int(min(waiting.values()))
            if count >= self.count:
                break
            designs = [score.design for score, had in waiting.items() if had < count]
            stage = self.run([leader.design, *designs], self._names, self._step(count))
            if self._budget.interrupted or stage.trial.out_of_time:
                break
            for design in designs:
                self._judge(stage.scores[design], stage, stage.scores[leader.design])
            if min(self._waiting().values(), default=count) < count:
                break  # a figure that needs no more replications keeps its count
        return [s.design for s in sorted(self._waiting(), key=lambda s: s.rank)[: 2 * FEWEST_KEPT]]

    def _waiting(self) -> dict[Score, float]:
        """Give those that may yet win but lag behind, with the replications that they have had."""
        counts = {
            score: min(score.figures[name].replications or math.inf for name in self._names)
            for score in self.scores.values()
            if self.is_open(score) and not self._is_settled(score)
        }
        return {score: count for score, count in counts.items() if count < self.count}

    def _reserve(self) -> list[Design]:
        """Call back the best that met the requirements, if the leader turns out not to."""
        reserve = best_met(self.scores.values())
        return [reserve.design] if reserve and self.leader.standing is not Standing.MET else []

    def _proposals(self, kept: Sequence[Score]) -> list[Design]:
        leader, exact = self.leader, self._scorer.is_exact(self.leader)
        tied = kept if exact else filter(self.is_open, self.scores.values())
        moves = Moves(self._space, self.scores, {score.design.place for score in tied})
        # Another crew size may win once its interval is tuned, so the best few are all followed.
        families: dict[Place, Score] = {}
        for score in sorted(self.scores.values() if exact else kept, key=lambda s: s.rank):
            families.setdefault(self._space.family(score.design.place), score)
        centres = [leader, *list(families.values())[: 4 if exact else 2]]
        places = [place for centre in centres for place in moves.around(centre.design.place)]
        met = leader.standing is Standing.MET
        places += moves.crossings(leader.loss - self._least_gain() if met else math.inf)
        return self._space.designs(list(dict.fromkeys(places)))
