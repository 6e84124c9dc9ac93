"""Where uncertain inputs put the best settings, in words that the terminal and Jupyter share."""

import math
from collections.abc import Iterator, Mapping

from simdep.estimate.statistics import digits
from simdep.model.quantities import Raw
from simdep.studies.optimise.uncertainty import OptimumUncertainty


def span_notes(uncertainty: OptimumUncertainty, units: Mapping[str, str]) -> Iterator[str]:
    for name, span in uncertainty.parameters.items():
        if span.low is None or span.high is None:
            yield f"The best {name} stays the same in {span.unchanged:.0%} of draws."
            continue
        noise = "None of that is simulation noise."
        if span.noise_low is not None and span.noise_high is not None:
            ends = _between(span.noise_low, span.noise_high, units[name])
            noise = f"Simulation noise alone puts it {ends}."
        within = (
            f"{_between(span.low, span.high, units[name])} in {100 * uncertainty.confidence:.10g}%"
        )
        yield f"The best {name} lies {within} of draws. {noise}"
    if uncertainty.run_to_failure:
        yield f"Running to failure is best in {uncertainty.run_to_failure:.0%} of draws."


def _between(low: Raw, high: Raw, unit: str) -> str:
    ends = [f"{digits.rough(float(end))} {unit}".strip() for end in (low, high)]
    ends = [
        "never" if end == math.inf else text for end, text in zip((low, high), ends, strict=True)
    ]
    return f"at {ends[0]}" if low == high else f"from {ends[0]} to {ends[1]}"
