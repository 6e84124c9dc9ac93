"""How far an estimate is from the precision that was asked for."""

import math

from simdep.estimate.estimators.experiment import Finding
from simdep.estimate.estimators.rare.weights import FEWEST_WEIGHTED
from simdep.plan.measures import Measure

FEWEST = 50
"""The replications, and the hits, that a measure needs before its precision is believed."""


def shortfall(measure: Measure, finding: Finding, replications: int, precision: float) -> float:
    """Give the factor by which the replications must grow; at most 1 if they are enough."""
    if finding.settled:
        return 0.0
    hits = min(finding.interval.hits[0], replications)
    width = finding.interval.precision(share=measure.definition.share)[0] / precision
    if finding.weights:  # a rare large weight is slower to show than a rare value
        hits = finding.weights.effective_sample_size * FEWEST / FEWEST_WEIGHTED
    undersampling = finding.undersampling
    unseen = (
        undersampling.replications / replications
        if undersampling and undersampling.matters(precision)
        else 0.0
    )
    return float(max(min(width, 1e100) ** 2, FEWEST / hits, unseen)) if hits else math.inf
