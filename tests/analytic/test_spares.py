import itertools

import numpy as np
import pytest
from scipy import stats

from analytic import spares
from analytic.markov import ContinuousChain
from analytic.spares import Site

COUNTS = np.arange(400)
DEPOT = Site(repair_share=1, repair_time=30)
BASES = [
    Site(demand_rate=0.05, repair_share=0.2, repair_time=4, lead_time=5, source=0),
    Site(demand_rate=0.02, lead_time=10, source=0),
]


def test_palms_theorem_holds_for_a_resupply_in_two_stages():
    moves = []
    for a, b in itertools.product(range(16), repeat=2):
        moves += [((a, b), (a + 1, b), 0.5)] * (a < 15)
        moves += [((a, b), (a - 1, b + 1), a / 1)] * (a > 0 and b < 15)
        moves += [((a, b), (a, b - 1), b / 2)] * (b > 0)
    chain = ContinuousChain.from_transitions(moves)
    away = np.bincount([a + b for a, b in chain.states], chain.long_run())
    palm = spares.in_resupply(count=range(6), demand_rate=0.5, resupply_time=3)
    assert away[:6] == pytest.approx(palm, rel=1e-8)


@pytest.mark.parametrize("pipeline", [0, 1e-6, 3, 120])
@pytest.mark.parametrize("stock", [0, 1, 4, 30, 130])
def test_backorders_and_fill_rates_are_the_poisson_sums(stock, pipeline):
    chances, given = stats.poisson.pmf(COUNTS, pipeline), {"stock": stock, "pipeline": pipeline}
    excess = chances @ np.maximum(COUNTS - stock, 0)
    assert spares.expected_backorders(**given) == pytest.approx(excess, rel=1e-9, abs=1e-300)
    assert spares.fill_rate(**given) == pytest.approx(chances[:stock].sum(), rel=1e-9, abs=0)


def test_metric_adds_the_depots_mean_delay_and_vari_metric_its_variance():
    sites, stocks = [DEPOT, *BASES], [2, 2, 1]
    owed, chances = np.maximum(COUNTS - 2, 0), stats.poisson.pmf(COUNTS, 0.06 * 30)
    # With fixed times, the first base awaits a Poisson number and a binomial share of those.
    share = stats.binom.pmf(COUNTS[:, None], owed, 2 / 3) @ chances
    away = np.convolve(share, stats.poisson.pmf(COUNTS, 0.24))[:400]
    mean, variance = away @ COUNTS, away @ COUNTS**2 - (away @ COUNTS) ** 2
    fitted = stats.nbinom.pmf(COUNTS, mean**2 / (variance - mean), mean / variance)
    plain, vari = (spares.metric(sites=sites, stocks=stocks, vari=v) for v in (False, True))
    assert plain[0] == vari[0] == pytest.approx(chances @ owed)
    assert plain[1] == pytest.approx(spares.expected_backorders(stock=2, pipeline=mean))
    assert vari[1] == pytest.approx(fitted @ owed)
    assert plain[1] < (away @ owed) / 2
    assert vari[1] == pytest.approx(away @ owed, rel=0.05)


def test_no_holding_beats_a_point_of_the_curve():
    lone = Site(demand_rate=0.01, lead_time=80, price=2.5, weight=3)
    sites = [BASES[0], DEPOT, BASES[1], lone]
    sites = [s if s.source is None else Site(**vars(s) | {"source": 1}) for s in sites]
    curve = spares.marginal_analysis(sites=sites)
    prices, weights = np.array([1, 1, 1, 2.5]), np.array([1, 0, 1, 3])
    every = np.array(list(itertools.product(range(9), repeat=4))).T
    harms = weights @ spares.metric(sites=sites, stocks=every, vari=True)
    own = np.array([1, 1, 1, 3]) @ spares.metric(
        sites=sites, stocks=curve.stocks, vari=True, own=True
    )
    assert curve.backorders == pytest.approx(own)
    assert curve.investment == pytest.approx(prices @ curve.stocks)
    assert curve.investment[0] == 0
    assert curve.backorders[-1] < 1e-6
    for investment, backorders in zip(curve.investment[:14], curve.backorders, strict=False):
        assert backorders == pytest.approx(harms[prices @ every <= investment].min())


def test_a_large_pipeline_is_covered_to_the_end():
    curve = spares.marginal_analysis(sites=[Site(demand_rate=1e3, lead_time=1e3)])
    assert (curve.backorders[0], curve.stocks[0, 0]) == (pytest.approx(1e6), 0)
    assert curve.backorders[-1] < 0.2


@pytest.mark.parametrize(
    ("sites", "stocks", "words"),
    [
        ([Site(source=1), Site(source=0)], [1, 1], "circle"),
        ([Site(source=3)], [1], "number of a site"),
        ([DEPOT], [1, 2], "an entry for each site"),
        ([DEPOT], [1.5], "whole number"),
    ],
)
def test_bad_sites_are_refused(sites, stocks, words):
    with pytest.raises(ValueError, match=words):
        spares.metric(sites=sites, stocks=stocks)
