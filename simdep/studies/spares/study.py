"""Which spares to hold: from a model to its curve of availability against investment."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Unpack

import numpy as np

from analytic.spares import MOST_ECHELONS, Site, metric
from simdep.engine.interface import Floats
from simdep.model import Model, ModelError
from simdep.model.errors import under
from simdep.model.quantities import NUMBER, Values, tidy
from simdep.plan.context import Context
from simdep.plan.definitions import Span
from simdep.plan.lowering import lower
from simdep.plan.measures import Measure, parse_measure
from simdep.plan.tables import Plan
from simdep.plan.walks import suppliers
from simdep.studies.budget import Budget, StudyOptions
from simdep.studies.figures import Figure, lack, more_is_better
from simdep.studies.optimise.goal import Requirement, Standing, read_requirement
from simdep.studies.spares.curve import Analysis, Prediction
from simdep.studies.spares.result import Holding, Spares, Step
from simdep.studies.spares.search import CurveSearch
from simdep.studies.spares.supply import Supply

_USUAL_SECONDS = 50.0
_SHARE_FOR_DEMAND = 0.15  # of the time
_KNEE, _FLAT = 0.03, 0.002  # shares of the backorders that are left
_QUANTITIES = ("availability", "unavailability", "production")


@dataclass(frozen=True)
class _Question:
    measure: Measure
    requirement: Requirement | None
    money: float  # infinite with no budget

    def last(self, analysis: Analysis) -> int:
        """Give the dearest step within the budget."""
        return int(np.count_nonzero(analysis.curve.investment <= self.money * (1 + 1e-12))) - 1

    def aim(self, analysis: Analysis) -> int:
        """Give the step that the formulas would choose or, if they have none, the curve's knee."""
        step = analysis.step_leaving(_KNEE)
        if self.requirement:
            enough = analysis.losses <= lack(self.measure.name, self.requirement.limit)
            step = int(enough.argmax()) if enough.any() else step
        elif math.isfinite(self.money):
            return self.last(analysis)
        return min(step, self.last(analysis))

    def value(self, loss: float) -> float:
        return float(lack(self.measure.name, loss))


def spares(
    model: Model,
    *,
    require: str | None = None,
    budget: float | str | None = None,
    **options: Unpack[StudyOptions],
) -> Spares:
    """Size all the stocks together, by marginal analysis, and confirm the choice by simulation.

    It chooses the cheapest holding that meets `require`, such as "availability>=0.95", or else the
    best that `budget` buys. With neither, it gives just the curve.
    """
    effort, plan = Budget(_USUAL_SECONDS, **options), lower(model)
    question = _read_question(model, plan, require, budget, effort.names(plan))
    measure, prices = question.measure, _prices(model, plan)
    supply = _supply(plan, prices)
    names = list(dict.fromkeys([measure.name, *effort.asked]))
    for name in names:
        parse_measure(name, plan)
    long_run = measure.definition.span is Span.LONG_RUN
    demand = supply.demand(effort, _SHARE_FOR_DEMAND, long_run=long_run)
    if effort.interrupted:
        raise KeyboardInterrupt
    if not demand.replications:
        raise ModelError("there was no time to measure the demand. Raise it.", "max_time")
    priced = zip(supply.sites(demand), supply.rows, strict=True)
    sites = [replace(site, price=prices[row]) for site, row in priced]
    prediction = partial(Prediction, plan, measure, supply, demand)
    analysis = Analysis(sites, prediction, question.aim)
    search = CurveSearch(effort, supply, analysis.curve, names)
    written = [plan.stocks[row].initial for row in supply.rows]
    chosen, own, warnings = _choose(question, analysis, search, written)
    warnings += _cautions(plan, supply, sites, analysis)
    holding = partial(_holding, supply, sites)
    points = {
        step: holding(
            analysis.curve.stocks[:, step].tolist(),
            question.value(analysis.losses[step]),
            figures,
            step in search.fresh,
        )
        for step, figures in sorted(search.figures.items())
    }
    waiting = metric(sites=sites, stocks=np.array(written)[:, None], vari=True, own=True)
    loss = math.nan if analysis.obstacle else prediction()(np.asarray(waiting))[0]
    return Spares(
        measure=measure.name,
        requirement=question.requirement.text if question.requirement else None,
        budget=None if budget is None else question.money,
        chosen=None if chosen is None else points[chosen],
        as_written=holding(written, question.value(loss), own, not effort.interrupted),
        points=tuple(points.values()),
        curve=tuple(_steps(question, analysis, supply.names)),
        prices={name: float(site.price) for name, site in zip(supply.names, sites, strict=True)},
        _limit=question.requirement.limit if question.requirement else None,
        **effort.account(plan, names, warnings),
    )


def _choose(
    question: _Question, analysis: Analysis, search: CurveSearch, written: Sequence[int]
) -> tuple[int | None, dict[str, Figure], list[str]]:
    """Give the step that is chosen, the figures of the levels as written, and any warnings."""
    aim, last, requirement = question.aim(analysis), question.last(analysis), question.requirement
    end = max(analysis.step_leaving(_FLAT), aim)
    search.survey(aim, end, last if requirement else end)
    if requirement is None:
        chosen = aim if math.isfinite(question.money) else None
        return chosen, *search.confirm([] if chosen is None else [aim], written)
    found = search.close_in(requirement)
    steps = sorted(search.finalists(requirement, aim, last))
    own, warnings = search.confirm(steps, written)
    if not search.fresh:  # it was interrupted
        return None if found is None or found > last else found, own, warnings
    if (chosen := search.cheapest(requirement, search.fresh)) is None:
        standing = requirement.standing(search.figures[steps[-1]][requirement.measure])
        if standing is not Standing.FAILS or steps[-1] < last:
            claim = "no holding is shown to meet {}. More replications may decide it."
        elif last < len(analysis.losses) - 1:
            claim = "no holding within the budget meets {}."
        else:
            claim = "spares alone cannot meet {}, however many are held."
        warnings.insert(0, claim.format(requirement.text))
    elif cheaper := [step for step in search.undecided(requirement, aim) if step < chosen]:
        less = analysis.curve.investment[cheaper[0]]
        warnings.insert(0, f"an investment of {less:,.0f} may do. More replications may decide it.")
    return chosen, own, warnings


def _read_question(
    model: Model, plan: Plan, require: str | None, money: float | str | None, names: Sequence[str]
) -> _Question:
    requirement, most = None, math.inf
    if money is not None:
        with under("budget"):
            most = float(Values(model.parameters, model.time_unit).exact(tidy(money), NUMBER))
    if require is not None:
        with under("require"):
            requirement = read_requirement(str(require), model, plan)
        names = [requirement.measure]
    measures = (parse_measure(name, plan) for name in names)
    fit = (each for each in measures if each.quantity.removeprefix("steady_") in _QUANTITIES)
    if (measure := next(fit, None)) is None:
        message = 'stocks are sized for an availability or a production, such as "availability".'
        raise ModelError(f"{message} Name one.", "require" if requirement else "measures")
    if requirement and (requirement.sign > 0) != more_is_better(measure.name):
        raise ModelError('this asks for less dependability. Swap ">" and "<".', "require")
    return _Question(measure, requirement, most)


def _prices(model: Model, plan: Plan) -> list[float]:
    """Give each stock's price, or that of its nearest supplier that has one, or else 0."""
    context, given = Context(model), []
    for stock in plan.stocks:
        with under("stocks", stock.name):
            given.append(context.number(model.stocks[stock.name], "price"))
    costs = [stock.unit_cost for stock in plan.stocks]
    chains = ([*suppliers(plan, row)] for row in range(len(costs)))
    return [next((p[n] for p in (given, costs) for n in chain if p[n]), 0.0) for chain in chains]


def _supply(plan: Plan, prices: Sequence[float]) -> Supply:
    obstacles = {row: 'has no "price"' for row, price in enumerate(prices) if not price}
    for row in range(len(prices)):
        if len([*suppliers(plan, row)]) > MOST_ECHELONS:
            obstacles[row] = f"lies over {MOST_ECHELONS} echelons deep"
    supply = Supply(plan, obstacles)
    if not supply.is_used:
        why = next(iter(supply.left_out.values()), "no job takes a part from one")
        way_out = 'Give stocks a "price" and replace each part used, or try "optimise".'
        raise ModelError(f"there is no stock to size: {why}. {way_out}")
    return supply


def _holding(
    supply: Supply,
    sites: Sequence[Site],
    levels: Sequence[int],
    predicted: float,
    figures: Mapping[str, Figure],
    fresh: bool,
) -> Holding:
    return Holding(
        investment=math.fsum(n * site.price for n, site in zip(levels, sites, strict=True)),
        levels=dict(zip(supply.names, levels, strict=True)),
        predicted=predicted,
        measures=figures,
        confirmed=fresh or all(figure.exact for figure in figures.values()),
    )


def _steps(question: _Question, analysis: Analysis, names: Sequence[str]) -> Iterator[Step]:
    curve = analysis.curve
    changes: Floats = np.diff(curve.stocks, prepend=0)
    for step, investment in enumerate(curve.investment.tolist()):
        changed = np.flatnonzero(changes[:, step]).tolist()
        yield Step(
            investment=investment,
            levels={names[n]: int(curve.stocks[n, step]) for n in changed},
            backorders=float(analysis.backorders[step]),
            predicted=question.value(analysis.losses[step]),
        )


def _cautions(
    plan: Plan, supply: Supply, sites: Sequence[Site], analysis: Analysis
) -> Iterator[str]:
    for reason in dict.fromkeys(supply.left_out.values()):
        names = [plan.stocks[row].name for row, why in supply.left_out.items() if why == reason]
        yield f"{', '.join(names)}: kept as written and left out of the investment, since {reason}."
    used = zip(supply.rows, supply.names, sites, strict=True)
    if idle := [name for row, name, site in used if supply.users[row] and not site.demand_rate]:
        yield f"{', '.join(idle)}: no request was seen, so none is held. Simulate longer."
    if analysis.obstacle:
        yield "the formulas cannot follow this structure, so all backorders count alike."
    repairs = (plan.stocks[row].repair for row in supply.rows)
    for crew in dict.fromkeys(each.crew for each in repairs if each and each.crew is not None):
        yield (
            f'marginal analysis lets no part wait for "{plan.crews[crew].name}". The points '
            "simulated do, but a better mix for the same money may exist."
        )
