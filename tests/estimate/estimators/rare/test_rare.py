import pytest

import simdep
from simdep.engine.interface import StoppedError
from simdep.estimate.estimators.rare.experiments import BranchedMission
from tests.support import model_of

WEIBULL = "{dist: weibull, shape: %g, mean: 1e5}"
MODELS = {
    "paths of depth 2 and 3 that matter equally": """
        components:
          a: {count: 2, mttf: 1e6, mttr: 1}
          b: {count: 3, mttf: 1e4, mttr: 1}
        blocks: {x: {parallel: [a]}, y: {parallel: [b]}, top: {series: [x, y]}}
        """,
    "a single point that hardly ever fails": """
        components: {a: {count: 3, mttf: 1e3, mttr: 1}, voter: {mttf: 1e9, mttr: 1}}
        blocks: {x: {parallel: [a]}, top: {series: [x, voter]}}
        """,
    "a rare missed detection and rare failures to start": """
        components: {a: {count: 3, mttf: 1e5, mttr: 2, coverage: 0.999999}}
        blocks: {top: {standby: [a], dormancy: cold, takeover: {fails: 0.001}}}
        """,
    "a rare common cause and a rare trigger": """
        components: {a: {count: 3, mttf: 1e4, mttr: 5}, feed: {mttf: 1e5, mttr: 1}}
        common_causes: {flood: {members: [a], life: {dist: exponential, mean: 1e10}}}
        dependencies: [{trigger: feed, fails: [a], probability: 1e-5}]
        blocks: {top: {parallel: [a]}}
        """,
    "a fleet with too few fitters": """
        crews: {shop: {size: 2}}
        components: {a: {count: 8, mttf: 2000, mttr: 5, crew: shop}}
        blocks: {top: {need: 3, of: [a]}}
        """,
    "a network": """
        components: {a: {count: 5, mttf: 1e6, mttr: 3}}
        blocks:
          top:
            network:
              from: s
              to: t
              links: [[s, u, a.1], [s, v, a.2], [u, v, a.3], [u, t, a.4], [v, t, a.5]]
        """,
    "a state machine that degrades first": """
        components:
          top:
            states: {ok: up, worn: up, out: down}
            transitions:
              - {from: ok, to: worn, rate: 1e-5}
              - {from: worn, to: ok, rate: 0.1}
              - {from: worn, to: out, rate: 1e-6}
              - {from: out, to: ok, rate: 0.1}
        """,
}


def model(text):
    return model_of(f"{text}horizon: 5000\n        system: top\n")


def assert_matches_solver(subject, measures, **options):
    exact = simdep.solve(subject, measures=measures)
    result = simdep.simulate(subject, measures=measures, precision="10%", seed=1, **options)
    for name in measures:
        found = result[name]
        assert (found.sampling, found.stop) == ("branching", "precision")
        assert abs(found.estimate - exact[name].value) < 4 * found.std_error
    assert not result.warnings


@pytest.mark.parametrize("name", MODELS)
def test_a_rare_measure_switches_by_itself_and_matches_the_exact_value(name):
    measures = ["unavailability", "unreliability", "steady_failure_rate", "mdt", "mttf"]
    assert_matches_solver(model(MODELS[name]), measures)


@pytest.mark.parametrize("shape", [0.6, 3])
def test_hazards_may_fall_or_rise_with_age(shape):
    subject = model(f"""
        components: {{a: {{count: 3, life: {WEIBULL % shape}, mttr: 10}}}}
        blocks: {{top: {{parallel: [a]}}}}
        """)
    assert_matches_solver(subject, ["steady_unavailability"])


def test_failures_that_pile_up_behind_one_long_repair_are_found():
    subject = model("""
        crews: {shop: {size: 1}}
        components:
          a: {count: 4, mttf: 1e5, repair: {dist: lognormal, mean: 8, sd: 10}, crew: shop}
        blocks: {top: {parallel: [a]}}
        """)
    assert_matches_solver(subject, ["steady_unavailability"])


def test_units_that_are_never_repaired_are_forced_to_fail_in_a_short_mission():
    subject = model(f"""
        components: {{a: {{count: 3, life: {WEIBULL % 2}, age: 1000}}}}
        blocks: {{top: {{parallel: [a]}}}}
        """)
    assert_matches_solver(subject, ["unreliability", "point_unavailability"])


def test_a_run_that_ends_before_any_branch_keeps_what_its_pilot_knew(monkeypatch):
    def never_ends(*_):
        raise StoppedError(0, 0.0)

    monkeypatch.setattr(BranchedMission, "run", never_ends)
    subject = model(MODELS["a fleet with too few fitters"])
    options = {"measures": ["unreliability"], "max_time": 1, "engine": "compiled", "jobs": 1}
    found = simdep.simulate(subject, precision="1%", seed=1, **options)["unreliability"]
    assert (found.sampling, found.stop) == ("plain", "time")
    assert found.high == pytest.approx(1 - 0.025 ** (1 / found.replications))


COMMON = """
        crews: {shop: {size: 1}}
        components: {a: {count: 2, mttf: 100, mttr: 10, crew: shop}}
        blocks: {top: {parallel: [a]}}
        """


def test_branches_are_right_for_common_failures_too():
    assert_matches_solver(model(COMMON), ["downtime", "failures", "mtbf"], rare="on")


def test_common_failures_stay_plain():
    result = simdep.simulate(model(COMMON), precision="5%", seed=1, measures=["downtime", "mttf"])
    assert {found.sampling for found in result.values()} == {"plain"}


def test_the_result_does_not_depend_on_the_workers():
    subject, options = model(MODELS["a network"]), {"measures": ["downtime"], "precision": "1%"}
    one, two = (simdep.simulate(subject, seed=1, jobs=jobs, **options) for jobs in (1, 2))
    assert one["downtime"] == two["downtime"]


def test_poor_weights_are_warned_of():
    subject = model(MODELS["a network"])
    result = simdep.simulate(subject, measures=["downtime"], replications=30, rare="on", seed=1)
    assert result["downtime"].effective_sample_size <= 30
    assert "weights are poor" in result.warnings[0]


BLIND = """
        components: {a: {count: 2, mttf: 1e7, mttr: 1}, pin: {failed_at_start: 1e-8}}
        blocks: {x: {parallel: [a]}, top: {series: [x, pin]}}
        """


def test_a_way_to_fail_that_branches_cannot_reach_is_stratified():
    result = simdep.simulate(model(BLIND), measures=["unreliability"], max_time=0.5, seed=1)
    assert result["unreliability"].sampling == "stratified"
    assert result["unreliability"].high > 1e-8


def test_forcing_branches_on_such_a_model_is_warned_of():
    options = {"measures": ["unreliability"], "replications": 10, "rare": "on"}
    assert 'failed_at_start of "pin"' in simdep.simulate(model(BLIND), **options).warnings[0]


def test_a_measure_that_cannot_be_weighted_stays_plain_and_says_so():
    result = simdep.simulate(model(COMMON), measures=["shop:wait"], replications=5, rare="on")
    assert result["shop:wait"].sampling == "plain"
    assert "does not apply" in result.warnings[0]


def test_branches_need_the_compiled_engine():
    with pytest.raises(simdep.ModelError, match="needs the compiled engine"):
        simdep.simulate(model(COMMON), rare="on", engine="simpy")
