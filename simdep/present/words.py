"""Words that the terminal, notebooks and pictures share."""

from collections.abc import Iterable

from simdep.estimate.tracing import Trace
from simdep.studies.solution import ExactValue
from simdep.studies.validation import Comparison

# What readers are shown for an audit's verdicts, whose values in results are fixed.
BIAS = {"flatters": "optimistic", "slanders": "pessimistic"}


def trace_title(trace: Trace) -> str:
    return f"Replication {trace.replication} of seed {trace.seed}"


def value_heading(rows: Iterable[ExactValue | Comparison], exact: str = "Exact value") -> str:
    """Head a column of values, so that none passes for exact that is not."""
    return "Exact, or numerical ± error" if any(row.error for row in rows) else exact
