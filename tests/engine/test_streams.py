"""Random numbers belong to a seed, a replication, a name and a purpose, and to nothing else."""

import numpy as np
import pytest
from scipy import stats

from simdep.engine.compiled import CompiledEngine
from simdep.engine.rules.streams import MASK, Stream, advance, fingerprint, uniform
from simdep.plan.accounts import Account
from tests.engine.running import HOUR, Run, alone, never

PUMP = "mttf: 10, mttr: 1"


@pytest.mark.parametrize(
    ("seed", "outputs"),
    [
        (0, [0xE220A8397B1DCDAF, 0x6E789E6AA1B965F4, 0x06C45D188009454F]),
        (1234567, [6457827717110365317, 3203168211198807973, 9817491932198370423]),
    ],
)
def test_a_stream_gives_the_published_outputs_of_splitmix64(seed, outputs):
    stream = Stream(seed)
    assert [advance(stream, 0) for _ in outputs] == outputs


def test_a_uniform_number_is_never_0_or_1():
    assert uniform(0) == 1 - uniform(MASK) == 2**-53


def test_a_name_is_hashed_by_blake2b_and_so_alike_in_every_process():
    assert fingerprint("").to_bytes(8, "little").hex() == "e4a6a0577479b2b4"


def test_adding_a_unit_leaves_the_draws_of_the_others_alone(run):
    crowded = alone(PUMP, 100).replace("components: {", f"components: {{new: {{{PUMP}}}, ")
    assert run(crowded).spells("unit") == run(alone(PUMP, 100)).spells("unit")


def test_adding_coverage_delays_and_inspections_leaves_lives_and_repairs_alone(run):
    def lives_and_repairs(keys):
        result = run(alone(keys, 300))
        downs, ups = result.times("unit", "down"), result.times("unit", "up")
        repairs = [e.time / HOUR for e in result.trace if e.detail == "repair"]
        return [*np.subtract(downs[1:6], ups[:5]), *np.diff(repairs)[:10:2]]

    random = "{dist: exponential, mean: 2}"
    more = f"{PUMP}, coverage: 0.5, delay: {random}, inspection: {{every: {random}, detects: 0.9}}"
    assert lives_and_repairs(more) == pytest.approx(lives_and_repairs(PUMP), rel=1e-9)


def test_results_do_not_depend_on_the_size_or_the_order_of_batches(run):
    engine = run(alone(PUMP)).engine
    batches = [engine.missions(first, count, never) for first, count in [(4, 5), (0, 1), (1, 3)]]
    downtimes = np.concatenate([batches[k].accounts[Account.DOWNTIME] for k in (1, 2, 0)])
    whole = engine.missions(0, 9, never)
    assert downtimes.tolist() == whole.accounts[Account.DOWNTIME].tolist()
    assert sum(batch.events for batch in batches) == whole.events


def test_a_trace_is_of_the_replication_that_has_its_number(run):
    engine = run(alone(PUMP, 200)).engine
    number = 2**40 + 3
    assert engine.trace(number)[0].time == engine.missions(number - 2, 3, never).first_failure[2]


def test_no_two_seeds_share_a_replication(run):
    seeds = (0, 1, 2, -1, 2**64, 2**64 + 1)
    times = [
        run(alone(PUMP), seed=seed).engine.first_failures(0, 5, 0, never).times for seed in seeds
    ]
    assert len(set(np.concatenate(times))) == 30


def test_neighbouring_units_replications_and_seeds_are_independent():
    def tenths(seed, first, node):
        model = "{components: {unit: {count: 2, mttf: 1}}, system: unit.1}"
        engine = Run(CompiledEngine, model, seed=seed).engine
        times = engine.first_failures(first, 50_000, node, never).times
        return (10 * np.exp(-times / HOUR)).astype(int)

    base = tenths(1, 0, 0)
    for neighbour in (tenths(1, 0, 1), tenths(1, 1, 0), tenths(2, 0, 0)):
        assert stats.chisquare(np.bincount(10 * base + neighbour)).pvalue > 0.001 / 3
