"""What must be said plainly about the outcome of a search."""

from collections.abc import Iterator

from simdep.estimate.statistics.digits import with_interval
from simdep.plan.definitions import definition_of
from simdep.studies.optimise.final import Final
from simdep.studies.optimise.goal import Standing
from simdep.studies.optimise.search import Search
from simdep.studies.optimise.space import NEVER, Space, moved
from simdep.studies.optimise.stage import Score, Scorer
from simdep.studies.variables import number_of

_MORE = "More replications may decide it."


def advice(scorer: Scorer, space: Space, search: Search, final: Final) -> Iterator[str]:
    unsure = [score for score in final.scores.values() if final.verdict(score) == "unsure"]
    if final.winner is None:
        yield _why_none(scorer, final, unsure)
    else:
        yield from _edges(space, final, final.winner)
        if better := [score for score in unsure if score.loss < final.winner.loss]:
            nearest = max(better, key=lambda score: score.slack)
            clear = final.stage.is_worse(final.winner, nearest)
            claim = f"{nearest.design.label} {'seems better' if clear else 'may be as good'}"
            yield f"{claim}, but is not shown to meet {scorer.goal.demands}. {_MORE}"
    for score in final.without_work:
        yield from _running_to_failure(scorer, final, score, search.precision)
    if search.untried:
        way_out = "Narrow the ranges, or raise --max-time."
        yield f"the search had not closed in when it ended, so there may be better. {way_out}"
    if refused := list(space.refusals.values()):
        count = f"{len(refused)} setting{'s' * (len(refused) > 1)}"
        yield f"the model refuses {count}, left out: {refused[0].problems[0].message}"


def _why_none(scorer: Scorer, final: Final, unsure: list[Score]) -> str:
    goal = scorer.goal
    if not goal.requirements:
        return f"there is no best, since {goal.objective} is not known for any setting."
    nearest = max(unsure or final.finalists, key=lambda score: score.slack)
    names = dict.fromkeys(each.measure for each in goal.requirements)
    figures = ", ".join(f"{name} {_shown(name, nearest)}" for name in names)
    closest = f"The nearest is {nearest.design.label}, with {figures}."
    if unsure:
        return f"nothing is shown to meet the requirement {goal.demands}. {closest} {_MORE}"
    return f"nothing meets the requirement {goal.demands} in the range searched. {closest}"


def _edges(space: Space, final: Final, winner: Score) -> Iterator[str]:
    place = winner.design.place
    tied = {score.design.place for score in final.finalists if final.verdict(score) == "tied"}
    for axis, variable in enumerate(space.variables):
        values = variable.values
        if not space.ordered[axis] or len(values) < 2:
            continue
        for side, number in (("lower", 0), ("upper", len(values) - 1)):
            edge, there = f"{variable.name}={values[number]}", moved(place, axis, number)
            if number == 0 == number_of(space.model, values[0]):  # there is nothing below
                continue
            if there == place:
                last = number == 0 and isinstance(values, range) and values[0] == 1
                way_out = "Only 0 lies below that." if last else "Try a wider one."
                yield f"the best lies on the {side} edge of the range, at {edge}. {way_out}"
            elif variable.continuous and there in tied:
                yield f"the best cannot be told from the {side} edge of the range, {edge}."


def _running_to_failure(
    scorer: Scorer, final: Final, score: Score, precision: float
) -> Iterator[str]:
    name = next(name for name, value in score.design.settings.items() if value == NEVER)
    goal, winner = scorer.goal, final.winner
    if final.verdict(score) in ("fails", "worse"):
        return
    met = score.standing is Standing.MET
    if winner is None:
        if met:
            yield f'running to failure, with no work at "{name}", does meet {goal.demands}.'
        return
    figure = (
        "" if goal.is_parameter else f" {goal.objective} is then {_shown(goal.objective, score)}."
    )
    if met and final.stage_of(score).excess(score, winner)[1] <= precision * scorer.scale(winner):
        yield f'running to failure is as good as any "{name}" tried: run to failure.{figure}'
    else:
        yield f'running to failure cannot be told from the best "{name}".{figure} {_MORE}'


def _shown(name: str, score: Score) -> str:
    figure, share = score.figures[name], definition_of(name).share
    estimate, limits = with_interval(figure.estimate, figure.low, figure.high, share=share)
    return f"{estimate} ({limits})" if limits else "unknown"
