"""Spare parts that are replaced one for one: Palm's theorem, METRIC and marginal analysis.

All of it takes demand to be Poisson, at a rate that shortages do not lower, and lets no part
queue for its repair or delivery.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from analytic._domains import (
    Array,
    Count,
    Domain,
    NonNegative,
    OneNonNegative,
    OnePositive,
    OneProbability,
    Values,
    check_fields,
    checked,
)

__all__ = [
    "Curve",
    "Site",
    "expected_backorders",
    "fill_rate",
    "in_resupply",
    "marginal_analysis",
    "metric",
]

_WHOLE = Domain("a whole number, 0 or more", lambda x: (x >= 0) & (x < np.inf) & (x == np.floor(x)))
Whole: TypeAlias = Annotated[Values, _WHOLE]

MOST_ECHELONS = 4
_NEGLIGIBLE = 1e-7  # backorders, as a share of those with no stock
_MOST_LEVELS, _MOST_DEPOT_LEVELS = 400, 40


@checked
def in_resupply(*, count: Whole, demand_rate: NonNegative, resupply_time: NonNegative) -> Values:
    """Return the long-run chance that `count` parts are in repair or on order.

    By Palm's theorem that number is Poisson, whatever the distribution of the resupply time. Its
    mean, the rate times the mean time, is called the pipeline.
    """
    mean = demand_rate * resupply_time
    return np.asarray(np.exp(special.xlogy(count, mean) - mean - special.gammaln(count + 1)))[()]


@checked
def expected_backorders(*, stock: Whole, pipeline: NonNegative) -> Values:
    """Return the mean number of demands that wait, where `stock` spares are owned."""
    return _backorders(stock, _Moments(pipeline, pipeline)).mean


@checked
def fill_rate(*, stock: Whole, pipeline: NonNegative) -> Values:
    """Return the share of demands that are met at once."""
    return np.where(stock > 0, special.gammaincc(np.maximum(stock, 1), pipeline), 0.0)[()]


@dataclass(frozen=True, kw_only=True)
class Site:
    """The stock of one kind of part at a base or a depot.

    It repairs `repair_share` of its failed parts. For the rest it orders, from outside or from
    the site number `source`, and then waits `lead_time` more. `demand_rate` leaves out the orders
    of other sites. Marginal analysis reads `price`, and `weight`: the harm of a demand's waiting.
    """

    demand_rate: OneNonNegative = 0.0
    repair_share: OneProbability = 0.0
    repair_time: OneNonNegative = 0.0
    lead_time: OneNonNegative = 0.0
    source: Count | None = None
    price: OnePositive = 1.0
    weight: OneNonNegative = 1.0

    def __post_init__(self) -> None:
        check_fields(self)


class Curve(NamedTuple):
    """Efficient holdings, from the cheapest up. `stocks` has a row for each site."""

    investment: Array
    backorders: Array  # of the sites' own demands, weighted
    stocks: NDArray[np.int64]


def metric(
    *, sites: Sequence[Site], stocks: ArrayLike, vari: bool = False, own: bool = False
) -> Array:
    """Return the expected backorders of each site; with `own`, less other sites' waiting orders.

    `stocks` has an entry, or a row of them, for each site. METRIC (Sherbrooke) takes every
    pipeline to be Poisson. With `vari` it is VARI-METRIC, which allows for the variance that a
    depot's shortages add by a negative binomial.
    """
    network, levels = _Network(sites), np.asarray(_WHOLE.check("stocks", stocks))
    if levels.shape[:1] != (len(sites),):
        raise ValueError("stocks must have an entry for each site.")
    found: dict[int | None, _Moments] = {None: _NONE}
    for site in network.downwards:
        away = network.pipeline(site, found[sites[site].source])
        found[site] = _backorders(levels[site], away if vari else _Moments(away.mean, away.mean))
    shares = network.own_shares if own else [1.0] * len(sites)
    return np.array([share * found[site].mean for site, share in enumerate(shares)])


def marginal_analysis(*, sites: Sequence[Site]) -> Curve:
    """Return the holdings that give the fewest weighted backorders for their price, by VARI-METRIC.

    Each step buys what removes most for the money. Every level of a depot is tried, so a step
    may also move parts between it and its bases.
    """
    network = _Network(sites)
    if max(network.depths) >= MOST_ECHELONS:
        raise ValueError(f"sites may draw on each other in at most {MOST_ECHELONS} echelons.")
    curve, order = network.together(None, _NONE)
    return curve._replace(stocks=curve.stocks[np.argsort(order)])


class _Moments(NamedTuple):
    mean: Values
    variance: Values


_NONE = _Moments(0.0, 0.0)


def _backorders(stock: Values, away: _Moments) -> _Moments:
    """Give the moments of the excess over `stock` of a Poisson or negative binomial number."""
    mean, extra = away.mean, away.variance - away.mean
    is_wider = extra > 1e-8 * mean
    extra = np.where(is_wider, extra, 1.0)

    def at_least(count: Values, biased: int) -> Values:
        """Give the tail of the number that is left once `biased` members are picked out."""
        some = np.maximum(count, 1)
        wide = special.betainc(some, mean**2 / extra + biased, extra / (mean + extra))
        return np.where(count > 0, np.where(is_wider, wide, special.gammainc(some, mean)), 1.0)

    chance, first = at_least(stock + 1, 0), mean * at_least(stock, 1)
    pairs = (away.variance + mean**2 - mean) * at_least(stock - 1, 2)
    excess = np.maximum(first - stock * chance, 0.0)
    square = pairs + (1 - 2 * stock) * first + stock**2 * chance
    return _Moments(excess, np.maximum(square - excess**2, 0.0))


class _Network:
    """Sites that draw on each other."""

    def __init__(self, sites: Sequence[Site]) -> None:
        if not sites:
            raise ValueError("sites must not be empty.")
        self._sites = sites
        self.depths = [self._depth(site) for site in sites]
        self.downwards = sorted(range(len(sites)), key=self.depths.__getitem__)
        self._rates = [site.demand_rate for site in sites]
        self._clients: dict[int | None, list[int]] = {n: [] for n in (None, *self.downwards)}
        for number in reversed(self.downwards):
            site = sites[number]
            self._clients[site.source].insert(0, number)
            if site.source is not None:
                self._rates[site.source] += self._rates[number] * (1 - site.repair_share)
        rates = zip(sites, self._rates, strict=True)
        self.own_shares = [site.demand_rate / rate if rate else 0.0 for site, rate in rates]

    def _depth(self, site: Site) -> int:
        for depth in range(len(self._sites)):
            if site.source is None:
                return depth
            if site.source >= len(self._sites):
                raise ValueError(f"source must be the number of a site, not {site.source}.")
            site = self._sites[site.source]
        raise ValueError("sites must not draw on each other in a circle.")

    def pipeline(self, number: int, owed: _Moments) -> _Moments:
        """Give the parts that a site awaits, where `owed` are all the backorders of its source."""
        site, rate = self._sites[number], self._rates[number]
        ordered = rate * (1 - site.repair_share)
        moving = rate * site.repair_share * site.repair_time + ordered * site.lead_time
        share = ordered / self._rates[site.source] if ordered and site.source is not None else 0.0
        variance = share * (1 - share) * owed.mean + share**2 * owed.variance
        return _Moments(moving + share * owed.mean, moving + variance)

    def together(self, source: int | None, owed: _Moments) -> tuple[Curve, list[int]]:
        """Give the curve of all that draw on a source, and the sites of its rows."""
        parts = [self._curve(client, owed) for client in self._clients[source]]
        return _merged([curve for curve, _ in parts]), [n for _, rows in parts for n in rows]

    def _curve(self, number: int, owed: _Moments) -> tuple[Curve, list[int]]:
        site, away, clients = (
            self._sites[number],
            self.pipeline(number, owed),
            self._clients[number],
        )
        levels = _levels(away, _MOST_DEPOT_LEVELS if clients else _MOST_LEVELS)
        means, variances = map(np.asarray, _backorders(levels.astype(float), away))
        costs, harms = site.price * levels, site.weight * self.own_shares[number] * means
        if not clients:
            return _efficient(Curve(costs, harms, levels[None])), [number]
        options = []
        for level, cost, harm, *short in zip(levels, costs, harms, means, variances, strict=True):
            below, rows = self.together(number, _Moments(*short))
            stocks = np.vstack((np.full_like(below.stocks[0], level), below.stocks))
            options.append(Curve(below.investment + cost, below.backorders + harm, stocks))
        every = Curve(*(np.concatenate(each, axis=-1) for each in zip(*options, strict=True)))
        return _efficient(every), [number, *rows]


def _levels(away: _Moments, most: int) -> NDArray[np.int64]:
    """List the stocks from none to ample, or `most` of them: closest where shortages begin."""
    mean, sd = float(away.mean), math.sqrt(away.variance)
    near = np.linspace(max(mean - 4 * sd, 0), mean + 12 * sd + 12, 4 * _MOST_LEVELS)
    levels = np.unique(np.append(0.0, near.round()))
    useful = int(np.count_nonzero(_backorders(levels, away).mean > _NEGLIGIBLE * mean)) + 1
    kept = np.linspace(0, min(useful, len(levels)) - 1, most).round().astype(np.int64)
    return np.asarray(levels[np.unique(kept)], dtype=np.int64)


def _efficient(options: Curve) -> Curve:
    """Keep the lower convex hull, along which each step gains no more for its money."""
    costs, harms = options.investment.tolist(), options.backorders.tolist()

    def gain(one: int, other: int) -> float:
        return float((harms[one] - harms[other]) / (costs[other] - costs[one]))

    kept: list[int] = []
    for option in np.lexsort((harms, costs)).tolist():
        if kept and harms[option] >= harms[kept[-1]]:
            continue
        while len(kept) > 1 and gain(kept[-2], kept[-1]) < gain(kept[-1], option) * (1 - 1e-9):
            kept.pop()
        kept.append(option)
    return _taken(options, np.array(kept))


def _taken(curve: Curve, places: NDArray[np.int64]) -> Curve:
    return Curve(curve.investment[places], curve.backorders[places], curve.stocks[:, places])


def _merged(curves: Sequence[Curve]) -> Curve:
    """Take the steps of separate curves in the order of their gain for the money."""
    slopes = [np.diff(each.backorders) / np.diff(each.investment) for each in curves]
    owners = np.concatenate([np.full(len(each), n) for n, each in enumerate(slopes)])
    owners = owners[np.argsort(np.concatenate(slopes), kind="stable")]
    places = [np.append(0, np.cumsum(owners == n)) for n in range(len(curves))]
    parts = list(map(_taken, curves, places))
    return Curve(
        np.sum([part.investment for part in parts], axis=0),
        np.sum([part.backorders for part in parts], axis=0),
        np.vstack([part.stocks for part in parts]),
    )
