"""From a question to its optimum."""

import math
from collections.abc import Iterable, Mapping
from typing import Unpack

from simdep.model import Model, ModelError
from simdep.plan.lowering import lower
from simdep.plan.measures import parse_measure
from simdep.plan.tables import Plan
from simdep.studies import variables
from simdep.studies.budget import Budget, StudyOptions
from simdep.studies.optimise.advice import advice
from simdep.studies.optimise.final import Final
from simdep.studies.optimise.front import TradeOff, trade_off
from simdep.studies.optimise.goal import Goal, read_goal
from simdep.studies.optimise.result import Candidate, Optimum
from simdep.studies.optimise.search import Search
from simdep.studies.optimise.space import NEVER, Space
from simdep.studies.optimise.stage import Score, Scorer
from simdep.studies.optimise.uncertainty import weigh_uncertainty
from simdep.studies.uncertainty import Unknowns, read_unknowns

_USUAL_SECONDS = 50.0
_SHARE_BESIDE_UNCERTAINTY = 0.4  # of the time, for the search itself
_VERDICTS = ("best", "tied", "unsure", "worse", "fails")


def optimise(
    model: Model,
    vary: variables.Vary,
    *,
    minimise: str | None = None,
    maximise: str | None = None,
    require: str | Iterable[str] = (),
    uncertain: Mapping[str, object] | None = None,
    **options: Unpack[StudyOptions],
) -> Optimum:
    """Find the settings with the least, or the most, of a measure or of a varied parameter.

    `vary` is like `{"fitters": "1..4", "age": "100h..2000h"}`, and each of `require` like
    "steady_availability>=0.98". With `uncertain`, as for `sensitivity`, the result's `uncertainty`
    says how far the best settings move with those inputs.
    """
    budget = Budget(_USUAL_SECONDS, **options)
    for name in set(uncertain or ()).intersection(vary, model.parameters):
        raise ModelError(
            f'"{name}" is varied too. A setting is chosen, not uncertain.', "uncertain"
        )
    unknowns = read_unknowns(model, uncertain, vary, budget.options.confidence)
    model, plan, whole = unknowns.model, lower(unknowns.model), budget.options
    if unknowns:
        budget.options = budget.share(_SHARE_BESIDE_UNCERTAINTY)
    space = _space(model, vary)
    sample = space.grid[-1].plan
    goal = read_goal(model, sample, vary, minimise, maximise, require)
    if goal.is_parameter and not space.ordered[list(vary).index(goal.objective)]:
        raise ModelError(f'the values of "{goal.objective}" must be numbers.', "vary")
    scorer, trade = Scorer(budget, model, goal), _trade_off(budget, goal, sample)
    asked = [parse_measure(name, sample).name for name in budget.asked]
    search = Search(scorer, space, _names(goal, trade))
    if trade and len(trade.front(search.scores.values())) < 2:
        trade = None
    final = Final(scorer, space, search, trade, _names(goal, trade, *asked))
    budget.options = whole
    return _optimum(scorer, space, search, final, trade, plan, unknowns)


def _optimum(
    scorer: Scorer,
    space: Space,
    search: Search,
    final: Final,
    trade: TradeOff | None,
    plan: Plan,
    unknowns: Unknowns,
) -> Optimum:
    budget, model, goal = scorer.budget, scorer.model, scorer.goal
    found = {score: _candidate(scorer, final, score) for score in final.scores.values()}
    ranked = sorted(found, key=lambda score: (_VERDICTS.index(found[score].verdict), score.rank))
    front = trade.front(final.finalists) if trade else []
    ties = (
        s for s in ranked if found[s].verdict == "tied" and not _is_alike(scorer, space, final, s)
    )
    warnings = [*advice(scorer, space, search, final), *variables.cautions(model, space.variables)]
    warnings += final.stage.trial.warnings([design.label for design in final.stage.scores])
    uncertainty, cautions = weigh_uncertainty(scorer, space, search, final.winner, unknowns)
    warnings += cautions
    return Optimum(
        best=found[final.winner] if final.winner else None,
        objective=goal.objective,
        direction="minimise" if goal.sense > 0 else "maximise",
        requirements=tuple(each.text for each in goal.requirements),
        ties=tuple(found[score] for score in ties),
        front=tuple(found[score] for score in front if len(front) > 1),
        run_to_failure=tuple(_candidate(scorer, final, score) for score in final.without_work),
        candidates=tuple(found[score] for score in ranked),
        parameter_units=variables.units_of(model, space.variables),
        uncertainty=uncertainty,
        _goal=goal,
        _trade=trade,
        **budget.account(plan, final.finalists[0].figures, warnings),
    )


def _names(goal: Goal, trade: TradeOff | None, *others: str) -> list[str]:
    return list(dict.fromkeys([*goal.measures, *(trade.measures if trade else ()), *others]))


def _space(model: Model, vary: variables.Vary) -> Space:
    varied = variables.read_variables(model, vary, variables.Range.fine)
    for name, given in vary.items():
        if isinstance(given, tuple) and len(given) == 2:
            ways = f'Write "{given[0]}..{given[1]}" for a range, or a list for just these two.'
            raise ModelError(f"a pair could mean two things. {ways}", "vary", name)
    return Space(model, varied)


def _trade_off(budget: Budget, goal: Goal, plan: Plan) -> TradeOff | None:
    """Do without the front where all must be exact, and a side of it is not."""
    trade = trade_off(goal, plan)
    if trade and budget.method == "exact":
        _, unsolved = budget.solver.solve(
            plan, tuple(parse_measure(n, plan) for n in trade.measures)
        )
        return None if unsolved else trade
    return trade


def _is_alike(scorer: Scorer, space: Space, final: Final, score: Score) -> bool:
    """Say whether an exact tie is no real choice, since it differs only by a continuous step."""
    assert final.winner
    same = space.family(score.design.place) == space.family(final.winner.design.place)
    return same and scorer.is_exact(score)


def _candidate(scorer: Scorer, final: Final, score: Score) -> Candidate:
    written = score.design.settings
    fresh = final.is_confirmed(score) and not scorer.budget.interrupted
    return Candidate(
        parameters={
            name: math.inf if raw == NEVER else variables.number_of(scorer.model, raw)
            for name, raw in written.items()
        },
        measures={n: f for n, f in score.figures.items() if n in final.finalists[0].figures},
        verdict=final.verdict(score),
        confirmed=fresh or all(figure.exact for figure in score.figures.values()),
        _written=written,
    )
