"""Checkpoint logs as plain JSON, to the last bit. Only the code that wrote them reads them."""

from dataclasses import fields
from typing import Any

import numpy as np

from simdep.estimate.estimators.experiment import Summary
from simdep.estimate.records import plain
from simdep.estimate.running.checkpoints import CheckpointLog, CheckpointLogs
from simdep.estimate.statistics.tallies import Histogram, Sample, Tally
from simdep.estimate.stored.document import Document

_RECORDS = (Summary, Sample, Tally, Histogram)
_BY_NAME = {kind.__name__: kind for kind in _RECORDS}


def accumulators_of(logs: CheckpointLogs) -> Document:
    return {
        title: {
            "milestones": [[chunks, _plain(each)] for chunks, each in log.milestones.items()],
            "furthest": [log.furthest[0], _plain(log.furthest[1])],
        }
        for title, log in logs.items()
        if log.furthest
    }


def logs_from(accumulators: Document) -> CheckpointLogs:
    return {
        title: CheckpointLog(
            {chunks: _restored(summary) for chunks, summary in kept["milestones"]},
            (kept["furthest"][0], _restored(kept["furthest"][1])),
        )
        for title, kept in accumulators.items()
    }


def _plain(value: Any) -> Any:
    """Write a record as a list of its kind and its fields, and an array as a list of numbers."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist() if np.isfinite(value).all() else plain(value.tolist())
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, _RECORDS):
        parts = (_plain(getattr(value, each.name)) for each in fields(value))
        return [type(value).__name__, *parts]
    return value


def _restored(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _restored(item) for key, item in value.items()}
    if not isinstance(value, list):
        return value
    if value and isinstance(value[0], str) and value[0] in _BY_NAME:
        return _BY_NAME[value[0]](*map(_restored, value[1:]))
    return np.array(value, dtype=np.float64)
