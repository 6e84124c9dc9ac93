from simdep.estimate.timescales import TimeScales
from tests.support import plan_of


def warm_up_hours(unit, more=""):
    """Give the warm-up of a unit beside a quick one, which would set it otherwise."""
    plan = plan_of(
        f"components: {{quick: {{mttf: 1 h, mttr: 1 min}}, unit: {unit}}}\n"
        f"blocks: {{top: {{parallel: [quick, unit]}}}}\nsystem: top\n{more}"
    )
    return TimeScales(plan).warm_up() / plan.ticks


def test_an_exponential_life_needs_no_forgetting():
    assert warm_up_hours("{mttf: 1e6 h, mttr: 1 h}") < 100


def test_the_failure_of_a_unit_that_stays_down_is_awaited():
    assert warm_up_hours("{mttf: 1e6 h}") >= 1e7


def test_a_failure_that_stays_hidden_for_good_is_awaited():
    assert warm_up_hours("{mttf: 10 h, mttr: 1 h, coverage: 0.999}") >= 1e5


def test_the_warm_up_spans_many_inspections():
    assert warm_up_hours("{mttf: 10 h, mttr: 1 h, coverage: 0, inspection: {every: 1 y}}") > 87_600


def test_a_nearly_regular_life_forgets_its_phase_slowly():
    unit = "{life: {dist: normal, mean: 100 h, sd: %s h}, repair: {dist: fixed, value: 1 h}}"
    assert warm_up_hours(unit % 1) > 100 * warm_up_hours(unit % 30)


def test_a_full_shelf_has_time_to_drain():
    shelf = "stocks: {shelf: {initial: 100, lead_time: 1 d}}"
    assert warm_up_hours("{mttf: 50 h, mttr: 1 h, stock: shelf}", shelf) > 10 * 100 * 50


def test_competing_risks_have_a_time_scale():
    risks = "[{dist: weibull, shape: 3, mean: 90 h}, {dist: exponential, mean: 900 h}]"
    life = f"{{dist: first_of, of: {risks}}}"
    assert 900 < warm_up_hours(f"{{life: {life}, mttr: 1 h}}") < 9000
