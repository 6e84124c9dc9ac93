import random

import pytest

from simdep.engine.interface import StoppedError
from simdep.engine.processes import ProcessEngine
from simdep.estimate.estimators.context import RunContext
from simdep.estimate.estimators.mission import Mission
from simdep.estimate.estimators.precision import FEWEST
from simdep.estimate.options import read_options
from simdep.estimate.running.stopping import SequentialRun
from simdep.plan.measures import parse_measure
from tests.support import plan_of

PLAN = plan_of("{horizon: 100 h, components: {unit: {mttf: 20 h, mttr: 2 h}}, system: unit}")
MISSION = Mission(RunContext(PLAN, 1, (), False), [parse_measure("downtime", PLAN)])
ENGINE = ProcessEngine(PLAN, seed=1, producers=())


def drive(*, lead=1, losses=0.0, row_size=1, **options):
    """Run a sequence to its end, with `lead` chunks out at once that come back in any order."""
    sequence, out, chance = (
        SequentialRun(MISSION, read_options(**options), row_size),
        [],
        random.Random(1),
    )
    largest = 0
    while sequence.reason is None:
        while chunk := sequence.take(lead):
            out.append(chunk)
        chunk = out.pop(chance.randrange(len(out)))
        largest = max(largest, chunk.count)
        if chance.random() < losses:
            sequence.lose(chunk, StoppedError(0, 0.0))
        else:
            sequence.receive(chunk, MISSION.run(ENGINE, chunk.first, chunk.count, lambda: False))
    amounts = sequence.summary.samples["downtime"].amounts
    return (sequence.reason, sequence.replications, amounts.total[0], amounts.squares[0]), largest


@pytest.mark.parametrize("goal", [{"precision": 0.1}, {"replications": 300}])
def test_the_result_does_not_depend_on_the_order_or_loss_of_chunks(goal):
    assert drive(lead=3, losses=0.3, **goal)[0] == drive(**goal)[0]


@pytest.mark.parametrize("count", [1, 2, 5, 123])
def test_a_count_is_met_exactly(count):
    assert drive(replications=count)[0][:2] == ("replications", count)


def test_a_loose_precision_is_not_believed_at_once():
    reason, replications, *_ = drive(precision=0.9)[0]
    assert reason == "precision"
    assert replications >= FEWEST


def test_long_rows_make_small_chunks():
    assert drive(replications=100, row_size=250_000)[1] == 4
