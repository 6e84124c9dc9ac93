"""The chain builder on the scenarios, and the answers that it gives to the solver."""

from pathlib import Path

import numpy as np
import pytest

from simdep.exact.chain import ChainSolver
from simdep.formats.reading import read_model
from simdep.plan.lowering import lower
from tests.exact.chain.support import HOUR, ask, near

SCENARIOS = Path(__file__).parents[3] / "scenarios"
REFERENCES = [
    ("simplex", "point_unavailability", 0.00983753135202),
    ("simplex", "unavailability", 0.00795296408871),
    ("simplex", "reliability", 0.951229424501),
    ("simplex", "failures", 0.0496023517956),
    ("simplex", "steady_unavailability", 0.00990099009901),
    ("simplex", "mttf", 1000),
    ("simplex", "mtbf", 1010),
    ("simplex", "mdt", 10),
    ("tmr", "reliability", 0.892433730988),
    ("tmr", "mttf", 17500),
    ("tmr", "steady_unavailability", 0.000588003562952),
    ("crew-sizing", "steady_unavailability", 0.0720135341097),
    ("crew-sizing", "unavailability", 0.0716718043304),
    ("crew-sizing", "shop:steady_utilisation", 0.462036831368),
    ("standby", "mttf", 20090.9090909),
    ("standby", "reliability", 0.781010371456),
    ("standby", "steady_unavailability", 0.00259985818955),
    ("standby-coverage", "mttf", 5131.81818182),
    ("locomotive", "steady_unavailability", 5.68246689145e-05),
    ("locomotive", "control.lost:steady_failure_rate", 5.59665161166e-06),
    ("locomotive", "downtime", 14.736443952),
    ("locomotive", "control.lost:failures", 1.45113021535),
    ("locomotive-yearly", "downtime", 11.8113764553),
    ("locomotive-yearly", "control.lost:failures", 1.15836843247),
    ("multiprocessor", "steady_unavailability", 0.0358029180275),
    ("multiprocessor", "mttf", 303.677350237),
    ("multiprocessor", "unavailability", 0.0348255736615),
    ("pair-and-spare", "reliability", 0.938223),
    ("hybrid-tmr", "reliability", 0.514629286387),
    ("shared-memory", "unreliability", 0.13921770084),
    ("protection-chain", "steady_unavailability", 1.13098720853e-05),
    ("discrete-chain", "point_availability", 0.844),
    ("discrete-chain", "steady_availability", 0.833333333333),
    ("discrete-chain", "mttf", 10),
    ("brakes", "cannot_brake:unreliability", 0.0491488046508),
    ("brakes", "cannot_cruise:unreliability", 0.14233588628),
    ("proof-test", "unavailability", 0.00122256409906),
    ("spare-parts", "steady_unavailability", 0.0360257466268),
    ("load-sharing", "steady_production", 0.967497925919),
    ("load-sharing", "mttf", 4782.40740741),
    ("duplex-nine-nines", "steady_unavailability", 6.75437848026e-09),
    ("duplex-nine-nines", "unreliability", 4.92881932526e-05),
]


def scenario(name):
    return lower(read_model(SCENARIOS / f"{name}.yaml"))


@pytest.mark.parametrize(("name", "measure", "expected"), REFERENCES)
def test_a_scenario_has_its_reference_value(name, measure, expected):
    plan = scenario(name)
    solver, asked = ask(plan, measure)
    assert asked.in_time_unit(solver.value(asked), plan) == near(expected)


@pytest.mark.parametrize(
    ("name", "method"),
    [
        ("locomotive", "Markov chain, 7 states"),
        ("locomotive-yearly", "Markov chain, 7 states, in phases"),
        ("multiprocessor", "Markov chain, 11 states"),
    ],
)
def test_the_method_gives_the_size_of_the_chain(name, method):
    solver, measure = ask(scenario(name), "downtime")
    assert solver.method(measure) == method


def test_the_course_of_a_unit_keeps_its_digits_from_the_first_millisecond():
    plan, hours = scenario("simplex"), np.array([1 / HOUR, 5, 500])
    solver = ChainSolver(plan, nodes=[plan.system])
    course = solver.course(plan.system, hours * HOUR)
    down = -np.expm1(-0.101 * hours) / 101
    assert course.down == near(down)
    assert course.up == near(1 - down)
    assert course.failure_rate * HOUR == near(0.001 * (1 - down))
    assert course.repair_rate * HOUR == near(0.1 * down)
    assert solver.survival(plan.system, hours * HOUR)[1] == near(-np.expm1(-0.001 * hours))


def test_the_long_run_of_a_unit():
    plan = scenario("simplex")
    found = ChainSolver(plan, nodes=[plan.system]).long_run(plan.system)
    assert found == near((100 / 101, 1 / 101, 1 / (1010 * HOUR), 1 / (1010 * HOUR)))
