"""How far the best settings move with what is not known of the inputs.

The search is made again, coarsely, for each draw of them. Where that is by simulation, it is also
repeated on the model itself with other random numbers, which shows what noise alone would do.
"""

import math
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from simdep.estimate.estimators.precision import FEWEST
from simdep.estimate.options import Options
from simdep.model import Model
from simdep.model.quantities import Raw
from simdep.studies import variables
from simdep.studies.budget import fresh_seed
from simdep.studies.optimise.goal import value_of
from simdep.studies.optimise.search import Search
from simdep.studies.optimise.space import NEVER, Design, Place, Space, moved
from simdep.studies.optimise.stage import Score, Scorer, Stage
from simdep.studies.uncertainty import Draw, Spread, Unknowns, spreads

_SEED_KEY = 2**31 + 1
_FEWEST_EXACT_DRAWS, _FEWEST_DRAWS, _SIMULATED_DRAWS = 16, 8, 64
_FEWEST_REPEATS, _REPEATS = 2, 5
_FEWEST_REPLICATIONS = 16
_LEVELS = 6  # along each parameter, to start from
_FINEST_EXACT, _FINEST_SIMULATED = 1 / 300, 1 / 50  # steps, as shares of a continuous range
_MOST_ROUNDS = 12
_SHARE_FOR_SPREADS, _SHARE_FOR_PILOT = 0.25, 0.1  # of the time
_SECONDS_FOR_EXACT = 30.0


@dataclass(frozen=True, kw_only=True)
class Span:
    """Where a parameter's best value lies over the draws. Infinity is running to failure."""

    low: Raw | None  # None for a choice among words
    median: Raw | None
    high: Raw | None
    unchanged: float  # the share of draws in which it is the value that was found best
    noise_low: Raw | None  # the range that the noise of simulation alone gives; None if exact
    noise_high: Raw | None


@dataclass(frozen=True, kw_only=True)
class OptimumUncertainty:
    """What not knowing the inputs does to the best settings."""

    draws: int
    confidence: float  # of the `parameters`: the study's, or what too few draws allow
    failures: Mapping[str, int]  # on which each fit rests
    parameters: Mapping[str, Span]
    spread: Mapping[str, Spread]  # of each measure, at the settings that were found best
    regret: float  # how much worse the objective is there than at a draw's own best, on average
    regret_high: float  # and what that stays under, with the study's confidence
    meets: float  # the share of draws in which those settings meet the requirements
    run_to_failure: float  # the share in which no preventive work is best
    _bests: tuple[tuple[Mapping[str, Raw], Mapping[str, float]], ...] = field(repr=False)


class _Reoptimiser:
    """Searches from the best settings, under another model."""

    def __init__(self, scorer: Scorer, space: Space, search: Search, best: Score) -> None:
        self._scorer, self._space, self._search, self._place = (
            scorer,
            space,
            search,
            best.design.place,
        )
        self._idle = list(space.without_timed_work(best.design))
        self._starts = [self._place]
        for axis, levels in enumerate(space.levels):
            count = min(len(levels), _LEVELS) if space.ordered[axis] else len(levels)
            some = np.linspace(0, len(levels) - 1, count).round().astype(int)
            self._starts += (moved(self._place, axis, levels[n]) for n in some)
        self.is_exact, self._was_cut_short = scorer.is_exact(best), False

    def effort(self) -> Options:
        """Give every search the replications that time allows.

        The same random numbers throughout make the objective a smooth function of the settings.
        """
        budget, count = self._scorer.budget, self._scorer.budget.options.replications
        if count is None:
            options = replace(budget.share(_SHARE_FOR_PILOT), replications=FEWEST, precision=None)
            with budget.on_the_clock(unless=self.is_exact):
                pilot = self._run(self._space.designs(self._starts), options)
            # The first grid is about half the work of a search.
            each = budget.seconds_left / (_SIMULATED_DRAWS + _REPEATS) / 2
            afford = pilot.replications * each / max(pilot.seconds, 1e-3)
            count = FEWEST if self.is_exact else round(max(afford, _FEWEST_REPLICATIONS))
        seed = fresh_seed(budget.options.seed, _SEED_KEY)
        return replace(budget.options, replications=count, precision=None, seed=seed)

    def __call__(self, model: Model, options: Options) -> tuple[Score, Score] | None:
        """Give the scores of the settings that were found best, and of this model's own best.

        A search that the time limit cuts short gives nothing.
        """
        self._was_cut_short = False
        with self._scorer.budget.on_the_clock(unless=self.is_exact):
            found = self._search_under(model, options)
        return None if self._was_cut_short else found

    def _search_under(self, model: Model, options: Options) -> tuple[Score, Score] | None:
        space = self._space.with_model(model)
        if not (kept := space.designs([self._place])):
            return None
        idle = [d for rest, own in self._idle for d in rest.with_model(model).designs([own.place])]
        scores = self._run([*space.designs(self._starts), *idle], options).scores
        steps = [len(each.values) / _LEVELS / 2 for each in space.variables]
        for _ in range(_MOST_ROUNDS):
            leader = min((s for d, s in scores.items() if d not in idle), key=lambda s: s.rank)
            near = space.designs(self._neighbours(leader.design.place, steps))
            fresh = [design for design in near if design not in scores]
            if fresh and not self._was_cut_short:
                scores |= self._run(fresh, options).scores
            steps = [step / 2 for step in steps]
        # Work that gains nothing is not worth doing.
        best = min(
            scores.values(), key=lambda s: (s.rank[0], _rounded(s.loss), s.design not in idle)
        )
        return scores[kept[0]], best

    def _run(self, designs: list[Design], options: Options) -> Stage:
        seconds = min(options.seconds, self._scorer.budget.seconds_left)
        stage = self._search.run(
            designs, self._scorer.goal.measures, replace(options, seconds=seconds)
        )
        self._was_cut_short |= stage.trial.out_of_time
        self.is_exact &= all(map(self._scorer.is_exact, stage.scores.values()))
        return stage

    def _neighbours(self, place: Place, steps: list[float]) -> list[Place]:
        near: list[Place] = []
        finest = _FINEST_EXACT if self.is_exact else _FINEST_SIMULATED
        for axis, variable in enumerate(self._space.variables):
            size, step = len(variable.values), max(round(steps[axis]), 1)
            if self._space.ordered[axis] and not (variable.continuous and step < finest * size):
                ends = max(place[axis] - step, 0), min(place[axis] + step, size - 1)
                near += (moved(place, axis, number) for number in ends)
        return near


def weigh_uncertainty(
    scorer: Scorer, space: Space, search: Search, best: Score | None, unknowns: Unknowns
) -> tuple[OptimumUncertainty | None, list[str]]:
    if not (unknowns and best) or scorer.budget.interrupted:
        unused = ["with no best settings, the uncertain inputs were not drawn."]
        return None, [*unknowns.warnings, *unused * (bool(unknowns) and not best)]
    budget, again = scorer.budget, _Reoptimiser(scorer, space, search, best)
    if scorer.is_exact(best):
        budget.solver.extend(min(budget.seconds_left, _SECONDS_FOR_EXACT))
    with budget.on_the_clock(unless=again.is_exact):
        draws = unknowns.draws(budget.options.seed)
        settled = [Draw(v, m.with_settings(parameters=best.design.settings)) for v, m in draws]
        spread, warnings = spreads(budget, settled, scorer.goal.measures, _SHARE_FOR_SPREADS)
    warnings += unknowns.warnings
    pairs, repeats = _search_again(scorer, again, draws, again.effort())
    if budget.interrupted or (again.is_exact and not pairs):
        return None, warnings
    if not again.is_exact and (len(pairs) < _FEWEST_DRAWS or len(repeats) < _FEWEST_REPEATS):
        late = "there was too little time to search under the uncertain inputs. Raise --max-time."
        return None, [*warnings, late]
    uncertainty = _uncertainty(scorer, space, best, pairs, repeats)
    failures = {each.name: each.uncertainty["failures"] for each in unknowns.fits}
    cautions = _cautions(space, uncertainty, [own for _, own in pairs])
    return replace(uncertainty, failures=failures, spread=spread), [*warnings, *cautions]


def _uncertainty(
    scorer: Scorer,
    space: Space,
    best: Score,
    pairs: list[tuple[Score, Score]],
    repeats: list[Score],
) -> OptimumUncertainty:
    tail, goal = scorer.budget.options.tail, scorer.goal
    bests = [own for _, own in pairs]
    regrets = [_regret(kept, own) for kept, own in pairs]
    return OptimumUncertainty(
        draws=len(pairs),
        confidence=min(
            scorer.budget.options.confidence, round((len(pairs) - 1) / (len(pairs) + 1), 2)
        ),
        failures={},
        parameters={
            variable.name: _span(space, axis, best, bests, repeats, tail)
            for axis, variable in enumerate(space.variables)
        },
        spread={},
        regret=math.nan if goal.is_parameter else float(np.mean(regrets)),
        regret_high=math.nan
        if goal.is_parameter
        else sorted(regrets)[_rank(len(pairs), 1 - 2 * tail)],
        meets=float(np.mean([kept.slack >= 0 for kept, _ in pairs])),
        run_to_failure=float(np.mean([NEVER in own.design.settings.values() for own in bests])),
        _bests=tuple(
            (_numbers(space, own), {name: value_of(f) for name, f in own.figures.items()})
            for own in bests
        ),
    )


def _search_again(
    scorer: Scorer, again: _Reoptimiser, draws: Sequence[Draw], options: Options
) -> tuple[list[tuple[Score, Score]], list[Score]]:
    """Search each draw while time lasts, and then the model itself if there was noise."""
    budget, pairs = scorer.budget, []
    left, worked = budget.seconds_left, time.process_time()
    for number, draw in enumerate(draws):
        if again.is_exact:  # by processor time, so that a busy machine gives the same answer
            is_over = number >= _FEWEST_EXACT_DRAWS and time.process_time() - worked > left
        else:
            pace = (left - budget.seconds_left) / number if number and left < math.inf else 0.0
            reserved = _REPEATS if number >= _FEWEST_DRAWS else _FEWEST_REPEATS
            is_over = number >= _SIMULATED_DRAWS or budget.seconds_left <= (reserved + 1) * pace
        if budget.interrupted or is_over:
            break
        pairs.append(again(draw.model, options))
    seeds = [] if again.is_exact else [fresh_seed(options.seed, n) for n in range(_REPEATS)]
    repeats = [
        again(scorer.model, replace(options, seed=seed))
        for seed in seeds
        if budget.seconds_left and not budget.interrupted
    ]
    return list(filter(None, pairs)), [pair[1] for pair in repeats if pair]


def _rounded(loss: float) -> float:
    """Let exact values that differ only by the solver's error be equal."""
    return float(f"{loss:.9g}")


def _regret(kept: Score, own: Score) -> float:
    return 0.0 if kept.loss <= own.loss else kept.loss - own.loss


def _rank(count: int, share: float) -> int:
    """Place a quantile among ordered draws, so that a further one lies within with that chance."""
    return min(max(round(share * (count + 1)) - 1, 0), count - 1)


def _numbers(space: Space, score: Score) -> dict[str, Raw]:
    return {
        name: math.inf if raw == NEVER else variables.number_of(space.model, raw)
        for name, raw in score.design.settings.items()
    }


def _span(
    space: Space, axis: int, best: Score, bests: list[Score], repeats: list[Score], tail: float
) -> Span:
    name = space.variables[axis].name
    values, noisy = ([_numbers(space, s)[name] for s in scores] for scores in (bests, repeats))
    unchanged = values.count(_numbers(space, best)[name]) / len(values)
    if not space.ordered[axis]:
        unknown = dict.fromkeys(("low", "median", "high", "noise_low", "noise_high"))
        return Span(**unknown, unchanged=unchanged)
    low, median, high = (sorted(values)[_rank(len(values), p)] for p in (tail, 0.5, 1 - tail))
    noise = {"noise_low": min(noisy, default=None), "noise_high": max(noisy, default=None)}
    return Span(low=low, median=median, high=high, unchanged=unchanged, **noise)


def _cautions(space: Space, uncertainty: OptimumUncertainty, bests: list[Score]) -> list[str]:
    warnings = []
    if uncertainty.draws < _SIMULATED_DRAWS:
        warnings.append(
            f"only {uncertainty.draws} draws of the inputs were searched, so the range of the best "
            "settings is rough. Raise --max-time."
        )
    if unmet := sum(own.slack < 0 for own in bests):
        warnings.append(
            f"in {unmet} of {uncertainty.draws} draws, no setting tried meets the requirement."
        )
    for variable in space.variables:
        span, name = uncertainty.parameters[variable.name], variable.name
        if span.low is None or span.high is None or len(variable.values) < 2:
            continue
        ends = [variables.number_of(space.model, variable.values[n]) for n in (0, -1)]
        is_least = ends[0] == 0 or (ends[0] == 1 and not variable.continuous)
        if (span.low == ends[0] and not is_least) or span.high == ends[1]:
            warnings.append(f'the doubt about "{name}" reaches the edge of its range. Widen that.')
        if span.noise_low is not None and span.noise_high is not None:
            noise, width = (
                float(span.noise_high) - float(span.noise_low),
                float(span.high) - float(span.low),
            )
            if span.noise_low != span.noise_high and not noise <= width / 2:
                warnings.append(
                    f'much of the doubt about "{name}" is simulation noise. Raise --max-time.'
                )
    return warnings
