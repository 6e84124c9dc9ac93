"""The best that can be had without the preventive work that a varied interval times."""

from collections.abc import Sequence
from dataclasses import replace

from simdep.estimate.options import Options
from simdep.studies.optimise.goal import Standing
from simdep.studies.optimise.search import TOO_SMALL, Search
from simdep.studies.optimise.space import Design, Space
from simdep.studies.optimise.stage import Score, Scorer, Stage

_SEARCH_SHARE = 0.5  # of the time that is left


def run_to_failure(
    scorer: Scorer,
    space: Space,
    search: Search,
    best: Design,
    names: Sequence[str],
    options: Options,
) -> tuple[list[Score], Stage]:
    """Give a score for each such interval, and the stage in which they ran beside the `best`.

    The other settings are those of the best, unless others are clearly better without the work.
    """
    choices: list[list[Design]] = []
    spaces = list(space.without_timed_work(best))
    for done, (rest, held) in enumerate(spaces):
        choices.append([held])
        if len(rest.grid) > 1 and not scorer.budget.interrupted:
            share = _SEARCH_SHARE / (len(spaces) - done)
            choices[-1].append(Search(scorer, rest, scorer.goal.measures, share).leader.design)
    designs = [best, *(design for each in choices for design in each)]
    stage = search.run(designs, names, replace(options, seconds=scorer.budget.seconds_left))

    def chosen(held: Score, tuned: Score) -> Score:
        gain = stage.excess(held, tuned)[0] > TOO_SMALL * search.precision * scorer.scale(held)
        is_better = tuned.standing is Standing.MET and (gain or held.standing is not Standing.MET)
        return tuned if is_better else held

    return [chosen(stage.scores[each[0]], stage.scores[each[-1]]) for each in choices], stage
