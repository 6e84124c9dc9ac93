import pytest

from simdep.estimate.estimators.timescales import TimeScales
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


@pytest.mark.parametrize(
    "task", ["preventive: {every: 5 h, clock: age}", "inspection: {every: 5 h, crew: nobody}"]
)
def test_a_task_that_never_comes_to_a_failed_unit_finds_nothing(task):
    unit = f"{{mttf: 10 h, mttr: 1 h, coverage: 0.999, {task}}}"
    assert warm_up_hours(unit, "crews: {nobody: {size: 0}}") >= 1e5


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


SHOCK = "common_causes: {shock: {members: [unit], life: {dist: exponential, mean: 50 h}}}"
RARELY = "dependencies: [{trigger: quick, fails: [unit], probability: 1e-6}]"
WEARS = "life: {dist: weibull, shape: 3, scale: 50 h}"


def test_a_dependency_that_fails_a_unit_for_good_is_awaited():
    assert warm_up_hours("{}", RARELY) >= 1e7
    assert warm_up_hours("{mttr: 1 h}", RARELY) < 100


def test_a_shock_that_stays_hidden_for_good_is_awaited():
    assert warm_up_hours("{mttr: 1 h, coverage: 0.999}", SHOCK) >= 10 * 50 * 1000


def test_a_takeover_that_fails_a_spare_for_good_is_awaited():
    plan = plan_of("""
        components: {main: {mttf: 1 h, mttr: 1 min}, spare: {}}
        blocks: {top: {standby: [main, spare], dormancy: cold, takeover: {fails: 1e-6}}}
        system: top""")
    assert TimeScales(plan).warm_up() / plan.ticks >= 1e7


def test_a_last_failure_that_renewals_put_off_is_awaited():
    # One life in a million ends within half an hour.
    assert warm_up_hours(f"{{{WEARS}, preventive: {{every: 0.5 h}}}}") >= 10 * 0.5e6


@pytest.mark.parametrize(
    ("unit", "more"),
    [
        ("{mttr: 1 h, stock: shelf}", SHOCK),
        (f"{{{WEARS}, mttr: 1 h, preventive: {{opportunity: 50 h, stock: shelf}}}}", ""),
        (
            f"{{{WEARS}, mttr: 1 h, inspection: {{every: 5 h, warning: 9 h}},"
            " preventive: {clock: condition, stock: shelf}}",
            "",
        ),
    ],
)
def test_a_shelf_is_drained_by_work_that_has_no_clock_of_its_own(unit, more):
    shelf = "stocks: {shelf: {initial: 1000, lead_time: 1 d}}"
    assert warm_up_hours(unit, f"{shelf}\n{more}") > 10 * 1000 * 50
