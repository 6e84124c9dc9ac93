"""What small chains report, and what they refuse."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse

from analytic.markov import ContinuousChain, Cycle, DiscreteChain, Phase, TooLargeError

UNIT = ContinuousChain.from_transitions([("up", "down", 1), ("down", "up", 3)])
FORK = ContinuousChain.from_transitions(
    [("new", "a", 1), ("new", "scrap", 3), ("a", "b", 1), ("b", "a", 4)]
)
ALTERNATING = DiscreteChain([[0, 1], [1, 0]])
HIDDEN = ContinuousChain.from_transitions([("up", "down", 1e-3)])
REPAIR = {("down", "up"): 1}


@pytest.mark.parametrize(
    "matrix", [[[0, 1], [3, 0]], np.array([[-1, 1], [3, -3]]), sparse.coo_matrix([[0, 1], [3, 0]])]
)
def test_rates_or_a_generator_may_be_dense_or_sparse(matrix):
    assert_allclose(ContinuousChain(matrix).limiting(), [0.75, 0.25])


def test_repeated_transitions_add_and_states_keep_their_given_order():
    steps = [((0, 1), "x", 1), ((0, 1), "x", 2), ("x", (0, 1), 1)]
    chain = ContinuousChain.from_transitions(steps, states=["x", (0, 1)])
    assert chain.index((0, 1)) == 1
    assert_allclose(chain.long_run(start=(0, 1)), [0.75, 0.25])


@pytest.mark.parametrize("start", ["down", {"down": 1}, [0, 1], np.array([0.0, 1.0])])
def test_a_start_is_a_state_a_mapping_or_a_vector(start):
    assert_allclose(UNIT.transient(0.5, start=start)[0], 0.75 * (1 - np.exp(-2)))


@pytest.mark.parametrize("chain", [UNIT, ALTERNATING])
@pytest.mark.parametrize("times", [2, [], [3, 0, 3], [[1, 2], [900, 4]]])
def test_the_axes_of_the_times_come_before_the_states(chain, times):
    result = chain.transient(times, start=[1, 0])
    assert result.shape == (*np.shape(times), 2)
    for place, time in np.ndenumerate(times):
        assert_allclose(result[place], chain.transient(time, start=[1, 0]))


def test_the_time_average_at_time_zero_is_the_start():
    averages = UNIT.time_average([0, 1], start="up")[:, 1]
    assert_allclose(averages, [0, 0.25 - (1 - np.exp(-4)) / 16])


def test_a_chain_without_transitions_stays_where_it_is():
    chain = ContinuousChain([[0]])
    assert chain.long_run() == 1
    assert chain.occupancy(5, start=0) == 5
    assert Cycle([Phase(chain, duration=2)]).long_run(start=0).occupancy == 2


def test_several_closed_classes_share_the_long_run_by_the_chance_of_entering_them():
    assert FORK.closed_classes() == [["a", "b"], ["scrap"]]
    assert_allclose(FORK.absorption_probabilities(start="new"), [0, 0.25, 0.75, 0])
    assert_allclose(FORK.limiting(start="new"), [0, 0.2, 0.75, 0.05])
    assert_allclose(FORK.limiting(start={"b": 0.5, "new": 0.5}), [0, 0.5, 0.375, 0.125])
    assert FORK.mean_time_to_absorption(start="new") == 0.25


def test_a_passage_that_may_never_happen_has_an_infinite_mean():
    passage = FORK.first_passage(["b"], start="new")
    assert (passage.mean, passage.probability) == (np.inf, 0.25)
    assert_allclose([passage.cdf(1e3), passage.survival(1e3)], [0.25, 0.75])
    assert FORK.first_passage([], start="new").probability == 0


def test_a_start_among_the_targets_passes_at_once():
    passage = UNIT.first_passage(["down"], start=[0.6, 0.4])
    assert_allclose([passage.cdf(0), passage.mean], [0.4, 0.6])


def test_a_list_of_booleans_marks_states_and_does_not_name_states_0_and_1():
    assert ALTERNATING.first_passage([False, True], start=0).mean == 1


def test_endless_occupancy_is_infinite_only_in_the_closed_classes_that_are_reached():
    assert_allclose(FORK.occupancy(np.inf, start="new"), [0.25, np.inf, np.inf, np.inf])
    assert_allclose(FORK.occupancy(np.inf, start="a"), [0, np.inf, 0, np.inf])
    assert FORK.accumulated_reward(np.inf, start="new", state_rewards={"new": 8}) == 2


def test_states_earn_by_the_time_and_transitions_by_the_event():
    rewards = {"state_rewards": {"down": -8}, "transition_rewards": {("up", "down"): 10}}
    down = 0.5 - (1 - np.exp(-8)) / 16
    assert_allclose(UNIT.long_run_reward(**rewards), -2 + 7.5)
    assert_allclose(UNIT.accumulated_reward(2, start="up", **rewards), 10 * (2 - down) - 8 * down)


def test_an_event_that_changes_no_state_still_earns():
    chain = ContinuousChain.from_transitions([("up", "up", 2)])
    assert chain.accumulated_reward(3, start="up", transition_rewards=[[5]]) == 30


def test_discounting_weighs_each_moment_by_its_date():
    times = np.array([2, np.inf])
    expected = 0.25 * (-np.expm1(-0.1 * times) / 0.1 + np.expm1(-4.1 * times) / 4.1)
    earned = UNIT.accumulated_reward(times, start="up", state_rewards=[0, 1], discount=0.1)
    assert_allclose(earned, expected, 1e-12)


def test_discounting_in_discrete_time_is_geometric():
    spent = ALTERNATING.occupancy([3, np.inf], start=0, discount=np.log(2))
    assert_allclose(spent, [[1.25, 0.5], [4 / 3, 2 / 3]])


@pytest.mark.parametrize("steps", [0, 1, 7, 1000])
def test_a_discrete_chain_moves_by_powers_of_its_matrix(steps):
    matrix = np.array([[0.999, 0.001, 0], [0, 0.5, 0.5], [0.002, 0, 0.998]])
    powers = [np.linalg.matrix_power(matrix, step)[0] for step in range(steps + 1)]
    end, occupancy = DiscreteChain(matrix).run(steps, start=0)
    assert_allclose(end, powers[-1], 1e-11)
    assert_allclose(occupancy, sum(powers[:-1], np.zeros(3)), 1e-11)


def test_a_periodic_chain_has_a_time_average_but_no_limit():
    assert_allclose(ALTERNATING.long_run(), [0.5, 0.5])
    assert_allclose(ALTERNATING.time_average(10**12, start=0), [0.5, 0.5])
    assert_allclose(ALTERNATING.transient(10**12 + 1, start=0), [0, 1])
    with pytest.raises(ValueError, match="period 2"):
        ALTERNATING.limiting()


def test_a_discrete_state_stays_put_with_the_probability_left_over():
    chain = DiscreteChain.from_transitions([("up", "down", 0.1), ("down", "up", 0.4)])
    assert_allclose(chain.limiting(), [0.8, 0.2])
    assert_allclose(chain.first_passage(["down"], start="up").mean, 10)
    assert_allclose(chain.long_run_reward(transition_rewards={("up", "up"): 1}), 0.72)


def test_a_trapping_state_takes_everything_in_the_end():
    chain = DiscreteChain([[0, 1, 0], [0.5, 0, 0.5], [0, 0, 1]])
    assert_allclose(chain.limiting(), [0, 0, 1])
    assert_allclose(chain.mean_time_to_absorption(start=0), 4)


def test_a_phase_gives_the_same_run_however_often_it_is_used():
    phase = Phase(HIDDEN, duration=100, jump={("down", "up"): 0.5})
    failed = -np.expm1(-0.1)
    for _ in range(20):
        end, occupancy = phase.run(start="up")
        assert_allclose([end[1], occupancy[0]], [failed / 2, failed / 1e-3], 1e-12)


def test_a_cycle_of_partial_and_full_tests_repeats_from_the_full_one():
    partial = Phase(HIDDEN, duration=100, jump={("down", "up"): 0.5})
    cycle = Cycle([partial, Phase(HIDDEN, duration=200, jump=REPAIR)])
    up = np.array([-np.expm1(-0.1), (1 + np.exp(-0.1)) / 2 * -np.expm1(-0.2)]) / 1e-3
    assert_allclose(cycle.long_run(start="down").occupancy[:, 0], up, 1e-12)
    assert_allclose(cycle.run(30, start="down").occupancy[1:, :, 0], np.tile(up, (29, 1)), 1e-12)


def test_the_long_run_of_a_cycle_averages_over_a_jump_that_alternates():
    still = ContinuousChain(np.zeros((2, 2)))
    cycle = Cycle([Phase(still, duration=4), Phase(still, duration=0, jump=[[0, 1], [1, 0]])])
    assert_allclose(cycle.long_run(start=0).occupancy, [[2, 2], [0, 0]])


def test_too_many_cycles_are_refused():
    with pytest.raises(TooLargeError, match="cycles"):
        Cycle([Phase(HIDDEN, duration=1, jump=REPAIR)]).run(10**9, start="up")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ContinuousChain([[0, 1]]), "must be square"),
        (lambda: ContinuousChain([[0, np.nan], [1, 0]]), "finite"),
        (lambda: ContinuousChain([[0, -1], [1, 0]]), "from 0 to 1 is negative"),
        (lambda: ContinuousChain([[-1, 3], [1, -3]]), "from row to column"),
        (lambda: ContinuousChain([[0, 1], [1, 0]], states="aa"), "named twice"),
        (lambda: ContinuousChain([[0]], states="ab"), "2 are named"),
        (lambda: ContinuousChain.from_transitions([]), "at least one state"),
        (lambda: ContinuousChain.from_transitions([("a", "b", -1)]), "zero or more"),
        (lambda: DiscreteChain([[0.5, 0.4], [0, 1]]), "state 0 must sum to 1"),
        (lambda: DiscreteChain.from_transitions([(0, 1, 0.6), (0, 2, 0.6)]), "sum to 1"),
        (lambda: ALTERNATING.transient(1.5, start=0), "whole number"),
        (lambda: UNIT.transient(-1, start="up"), "time must be"),
        (lambda: UNIT.transient(1, start="Up"), "no state 'Up'"),
        (lambda: UNIT.transient(1, start=[0.5, 0.6]), "sum to 1"),
        (lambda: UNIT.transient(1, start=[1]), "each of 2 states"),
        (lambda: UNIT.occupancy(1, start="up", discount=-1), "discount must be"),
        (lambda: UNIT.first_passage("down", start="up"), r"such as \['down'\]"),
        (lambda: UNIT.long_run_reward(), "Give state_rewards"),
        (lambda: UNIT.accumulated_reward(np.inf, start="up", state_rewards=[1, -1]), "for ever"),
        (lambda: FORK.long_run(), "Give start"),
        (lambda: Phase(UNIT, duration=1, jump=[[1, 1], [0, 1]]), "sum to 1"),
        (lambda: Cycle([]), "at least one phase"),
        (lambda: Cycle([Phase(UNIT, duration=1), Phase(FORK, duration=1)]), "same states"),
    ],
)
def test_bad_input_is_refused_with_its_reason(call, message):
    with pytest.raises(ValueError, match=message):
        call()
