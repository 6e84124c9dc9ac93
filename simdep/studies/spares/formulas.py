"""Where Palm's theorem and METRIC go wrong: their backorders beside the model's own."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from analytic.spares import metric
from simdep.exact.laws import is_exponential
from simdep.plan.tables import Plan
from simdep.plan.walks import suppliers
from simdep.studies.budget import Budget
from simdep.studies.figures import Figure
from simdep.studies.spares.supply import Supply
from simdep.studies.trial import Trial

_SHARE_FOR_DEMAND, _SHARE_FOR_BACKORDERS = 0.1, 0.15  # of the time
_PRECISION = 0.05


@dataclass(frozen=True, kw_only=True)
class StockCheck:
    """A stock's long-run backorders, and what the textbook's formula makes of them."""

    backorders: Figure
    formula: str  # "Palm", or "METRIC" for a stock that draws on another
    value: float
    low: float  # of the value, since the demand is simulated
    high: float
    vari_metric: float
    verdict: str  # "flatters", "slanders" or "cannot tell"
    reasons: tuple[str, ...]  # what the formula leaves out, that would err this way


def check_formulas(budget: Budget, plan: Plan) -> dict[str, StockCheck]:
    supply = Supply(plan)
    if not supply.is_used or budget.interrupted:
        return {}
    demand = supply.demand(budget, _SHARE_FOR_DEMAND, long_run=True)
    if budget.interrupted or not all(math.isfinite(row.high) for row in demand.values()):
        return {}
    levels = [plan.stocks[row].initial for row in supply.rows]
    value, low, high = (
        metric(sites=supply.sites(demand, figure), stocks=levels).tolist()
        for figure in ("estimate", "low", "high")
    )
    vari = metric(sites=supply.sites(demand), stocks=levels, vari=True).tolist()
    names = [f"{name}:steady_backorders" for name in supply.names]
    options = replace(budget.share(_SHARE_FOR_BACKORDERS), rare="off")
    options = options if options.replications else replace(options, precision=_PRECISION)
    figures = Trial(budget, [plan], names, options, has_goal=False).of(0, names)
    checks = {}
    for n, (row, real) in enumerate(zip(supply.rows, figures.values(), strict=True)):
        verdict, reasons = "cannot tell", list[str]()
        if high[n] < real.low:
            verdict, reasons = "flatters", list(_why_too_few(plan, supply, row))
        elif low[n] > real.high:
            verdict, reasons = "slanders", list(_why_too_many(plan, supply, row))
        checks[supply.names[n]] = StockCheck(
            backorders=real,
            formula="Palm" if plan.stocks[row].supplier is None else "METRIC",
            value=value[n],
            low=low[n],
            high=high[n],
            vari_metric=vari[n],
            verdict=verdict,
            reasons=tuple(reasons),
        )
    return checks


def _why_too_few(plan: Plan, supply: Supply, row: int) -> Iterator[str]:
    chain = [plan.stocks[each] for each in suppliers(plan, row)]
    crews = (s.repair.crew for s in chain if s.repair and s.repair.crew is not None)
    yield from (f'parts wait for "{plan.crews[crew].name}"' for crew in dict.fromkeys(crews))
    if len(chain) > 1 and chain[1].initial:
        yield "a depot's shortages come in runs"
    if not _is_poisson(plan, _served(plan, supply, row)):
        yield "demand comes in bunches"


def _why_too_many(plan: Plan, supply: Supply, row: int) -> Iterator[str]:
    yield "a unit that waits asks for no more"
    if not _is_poisson(plan, _served(plan, supply, row)):
        yield "demand is more regular than Poisson"


def _served(plan: Plan, supply: Supply, row: int) -> list[int]:
    """List the units that draw on a stock, directly or through others."""
    return [u for each in supply.rows if row in suppliers(plan, each) for u in supply.users[each]]


def _is_poisson(plan: Plan, units: Sequence[int]) -> bool:
    struck = {unit for cause in plan.common_causes for unit in cause.members}
    struck |= {unit for dependency in plan.dependencies for unit in dependency.fails}
    return struck.isdisjoint(units) and all(
        not (unit.tasks or unit.machine) and all(is_exponential(mode.life) for mode in unit.modes)
        for unit in map(plan.units.__getitem__, units)
    )
