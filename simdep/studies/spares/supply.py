"""A plan's stocks as the sites of METRIC, with the demand that the model puts on them."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from analytic.spares import Site
from simdep.estimate.estimators.timescales import TimeScales
from simdep.estimate.result import Result
from simdep.estimate.simulation import Simulation
from simdep.exact.laws import mean
from simdep.plan.distributions import fixed
from simdep.plan.measures import parse_measure
from simdep.plan.tables import Plan, Stock
from simdep.plan.walks import jobs_of, suppliers
from simdep.studies.budget import Budget

_DEMAND_PRECISION = 0.02
_WARM_UPS = 5  # in a mission that stands for the long run


class Supply:
    """The stocks that the formulas cover, in `rows`. `left_out` gives the reason for each other.

    Stocks that draw on each other are covered all together or not at all.
    """

    def __init__(self, plan: Plan, obstacles: Mapping[int, str] | None = None) -> None:
        self._plan = plan
        self.users: defaultdict[int, list[int]] = defaultdict(list)  # the units, by stock
        for number, unit in enumerate(plan.units):
            for row in {job.stock for job in jobs_of(unit) if job.stock is not None}:
                self.users[row].append(number)
        tops = [[*suppliers(plan, row)][-1] for row in range(len(plan.stocks))]
        reasons = {
            tops[row]: f'"{stock.name}" {obstacle}'
            for row, stock in enumerate(plan.stocks)
            if (obstacle := _obstacle(stock) or (obstacles or {}).get(row))
        }
        self.left_out = {row: reasons[top] for row, top in enumerate(tops) if top in reasons}
        self.rows = [row for row in range(len(tops)) if row not in self.left_out]
        self.names = [plan.stocks[row].name for row in self.rows]

    @property
    def is_used(self) -> bool:
        return any(self.users[row] for row in self.rows)

    def with_levels(self, levels: Sequence[int]) -> Plan:
        return self._with(
            [
                replace(self._plan.stocks[row], initial=level, reorder_at=level - 1)
                for row, level in zip(self.rows, levels, strict=True)
            ]
        )

    def demand(self, budget: Budget, share: float, *, long_run: bool) -> Result:
        """Simulate the requests of the units, where each part is replaced at once."""
        plan = self._with([Stock(name, 1, fixed(0.0), 0, 1) for name in self.names])
        if long_run:
            plan = replace(plan, horizon=_WARM_UPS * TimeScales(plan).warm_up())
        used = (plan.stocks[row].name for row in self.rows if self.users[row])
        measures = tuple(parse_measure(f"{name}:requests", plan) for name in used)
        options = replace(budget.share(share), rare="off")
        if not options.replications:
            options = replace(options, precision=_DEMAND_PRECISION)
        result = Simulation(plan, measures, options).result()
        budget.note(result, result.replications, has_goal=False)
        return result

    def sites(self, demand: Result, figure: str = "estimate") -> list[Site]:
        """Give the sites, in ticks, with the demand at its estimate or at a limit of that."""
        assert demand.horizon is not None
        places, sites = {row: place for place, row in enumerate(self.rows)}, []
        for row in self.rows:
            stock = self._plan.stocks[row]
            requests = getattr(demand[f"{stock.name}:requests"], figure) if self.users[row] else 0
            site = Site(
                demand_rate=requests / (demand.horizon * self._plan.ticks),
                repair_share=stock.repair.share if stock.repair else 0.0,
                repair_time=mean(stock.repair.duration) if stock.repair else 0.0,
                lead_time=mean(stock.lead_time),
                source=None if stock.supplier is None else places[stock.supplier],
            )
            sites.append(site)
        return sites

    def _with(self, stocks: Sequence[Stock]) -> Plan:
        every = dict(enumerate(self._plan.stocks)) | dict(zip(self.rows, stocks, strict=True))
        return replace(self._plan, stocks=tuple(every.values()))


def _obstacle(stock: Stock) -> str | None:
    if stock.lead_time is None and not (stock.repair and stock.repair.share == 1):
        return "does not replace every part"
    if (stock.reorder_at, stock.order) != (stock.initial - 1, 1):
        return "is not reordered one for one"
    return None
