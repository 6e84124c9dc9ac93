"""Intervals for weighted values, and what tells whether to believe them."""

from dataclasses import replace
from typing import TYPE_CHECKING, cast

import numpy as np

from simdep.engine.interface import Branched, Engine, Floats, Stop
from simdep.estimate.estimators.experiment import Finding, Summary, Weights
from simdep.estimate.estimators.observations import Estimator
from simdep.estimate.estimators.rare.criticality import needs_for_demand
from simdep.estimate.statistics.intervals import Scale
from simdep.estimate.statistics.tallies import Sample, Tally
from simdep.plan.accounts import Account
from simdep.plan.definitions import Span
from simdep.plan.measures import Measure
from simdep.plan.tables import Plan

if TYPE_CHECKING:
    from simdep.engine.compiled import CompiledEngine

FEWEST_WEIGHTED = 200
"""The effective sample size that a measure needs before its precision is believed."""

_FIRSTS = (Account.FAILED, Account.FIRST_FAILURE)
_WEIGHTED = (Account.DOWNTIME, Account.FAILURES, Account.OUTAGES, Account.DOWN, *_FIRSTS)
_MOST_SHARE = 0.05
_TOO_FEW_TO_BOUND = 10


def can_be_rare(measure: Measure) -> bool:
    """Tell whether branches, which head for one node's outages, estimate this kind of measure."""
    return measure.definition.account in _WEIGHTED and not measure.copies


def is_of_flow(plan: Plan, measure: Measure) -> bool:
    """Tell whether branches are to head for a shortfall, rather than for an outage."""
    account = measure.definition.account
    return account is Account.SHORTFALL or (account is Account.COST and not plan.costs.downtime)


def prices_losses(plan: Plan, measure: Measure) -> bool:
    """Tell whether a cost grows at fixed rates with its node's downtime and shortfall."""
    costs = plan.costs
    discounted = costs.discount_rate and measure.definition.span is Span.MISSION
    priced = costs.downtime or plan.shortfall_cost
    return bool(priced and not discounted and measure.about == plan.system)


def run_branched(
    engine: Engine,
    first: int,
    offsets: Floats,
    marks: tuple[float, ...],
    measure: Measure,
    stop: Stop,
    *,
    until_failure: bool = False,
) -> Branched:
    # The scheduler changes over to the compiled engine before it runs any such experiment.
    compiled = cast("CompiledEngine", engine)
    plan, node = compiled.plan, measure.subject
    needs = needs_for_demand(plan, node) if is_of_flow(plan, measure) else {}
    return compiled.branched(
        first, offsets, marks, node, stop, needs=needs, until_failure=until_failure
    )


def readings(branched: Branched, measure: Measure, stretch: int) -> Floats:
    """Do as `Estimator.observations`, for one stretch of weighted accounts."""
    account, per = measure.definition.account, measure.definition.per
    if account is Account.DOWN:
        return branched.down[None, None]
    names = ["first_failures" if account in _FIRSTS else account.name.lower()]
    names += [per.name.lower()] if isinstance(per, Account) else []
    return np.stack([getattr(branched, name)[None, :, stretch] for name in names])


def count_hits(branched: Branched, first_stretch: int) -> dict[str, Floats]:
    return {"hits": np.array([branched.hits[:, first_stretch:].sum()])}


def weigh(tally: Tally, summary: Summary) -> Weights:
    # A shortfall needs no outage.
    total, hits = float(tally.total[0]), int(max(summary.sums["hits"][0], tally.nonzero[0]))
    if total == 0:
        return Weights(0, 0.0, 1.0)
    size = 1 / (float(tally.squares[0]) / total / total + 1 / tally.count)
    return Weights(hits, size, float(tally.most[0]) / total)


def weighted_finding(
    estimator: Estimator, measure: Measure, summary: Summary, tail: float
) -> Finding:
    sample = summary.samples[measure.name]
    weights = weigh(summary.samples.get(f"{measure.name} weighted", sample).amounts, summary)
    # What one plain event could add says nothing here, unless branching has found next to nothing.
    scale = estimator.scale if sample.amounts.nonzero[0] < _TOO_FEW_TO_BOUND else Scale(0.0)
    if sample.counts and sample.counts.total[0] > 0:
        sample = _scaled(sample, float(sample.counts.nonzero[0] / sample.counts.total[0]))
    estimator = replace(estimator, binomial=False, scale=scale)
    interval = estimator.interval(sample, tail)
    if measure.definition.share:
        interval = interval.capped(1.0)
    return Finding(interval, warning=weight_warning(weights), weights=weights)


def weight_warning(weights: Weights) -> str | None:
    size, share = weights.effective_sample_size, weights.largest_share
    if not weights.hits:
        return "no branch reached a failure, so the interval is only a bound."
    if size >= FEWEST_WEIGHTED and share <= _MOST_SHARE:
        return None
    return (
        f"the weights are poor (effective sample size {size:.0f}, largest share {share:.0%}), "
        "so the interval may be too narrow. Give the run more time or replications."
    )


def _scaled(sample: Sample, factor: float) -> Sample:
    """Bring weighted counts to about 1 for each event seen, as the interval of a ratio expects."""
    assert sample.counts is not None
    assert sample.products is not None
    amounts, counts = (
        replace(
            tally,
            total=tally.total * factor,
            squares=tally.squares * factor * factor,
            least=tally.least * factor,
            most=tally.most * factor,
        )
        for tally in (sample.amounts, sample.counts)
    )
    return Sample(amounts, counts, sample.products * factor * factor)
