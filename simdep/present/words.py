"""Words that the terminal, notebooks and pictures share."""

from simdep.estimate.tracing import Trace

# What readers are shown for an audit's verdicts, whose values in results are fixed.
BIAS = {"flatters": "optimistic", "slanders": "pessimistic"}


def trace_title(trace: Trace) -> str:
    return f"Replication {trace.replication} of seed {trace.seed}"
