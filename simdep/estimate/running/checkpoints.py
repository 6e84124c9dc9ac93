"""What is kept of an experiment, so that a later run with any goal need not repeat its chunks.

A chunk does not depend on the goal, but the reviews do: when they fall, and what they decide. So a
log keeps what a review reads at every place where one may fall, and a later run holds its own.
"""

from dataclasses import dataclass, field

from simdep.estimate.estimators.experiment import Experiment, Summary
from simdep.estimate.estimators.long_run import LongRun
from simdep.estimate.estimators.mission import Mission
from simdep.estimate.estimators.rare.initial_states import ByInitialState

_MILESTONE_BITS = 7
_STORED_NAMES = {"FirstFailurePilot": "Scout"}  # where a stored run has another name


def is_milestone(chunks: int) -> bool:
    """Say whether a review may fall here: after any of the first 128 chunks, then ever fewer."""
    return chunks % (1 << max(chunks.bit_length() - _MILESTONE_BITS, 0)) == 0


@dataclass
class CheckpointLog:
    """Summaries of all the chunks so far, by their number."""

    milestones: dict[int, Summary] = field(default_factory=dict)  # without a mission's tables
    furthest: tuple[int, Summary] | None = None

    def note(self, experiment: Experiment, chunks: int, summary: Summary) -> None:
        if self.furthest and chunks <= self.furthest[0]:
            return
        if is_milestone(chunks):
            brief = isinstance(experiment, Mission)
            self.milestones[chunks] = _measures_only(experiment, summary) if brief else summary
        self.furthest = chunks, summary

    def entries(self, experiment: Experiment) -> list[tuple[int, Summary, bool]]:
        """List the summaries in order, each with whether a run can go on from it."""
        if self.furthest is None:
            return []
        whole = not isinstance(experiment, Mission)
        earlier = [(n, each, whole) for n, each in self.milestones.items() if n < self.furthest[0]]
        return [*earlier, (*self.furthest, True)]


CheckpointLogs = dict[str, CheckpointLog]
"""By `title`."""


def title(experiment: Experiment) -> str:
    """Name an experiment by all that its chunks depend on, within one model and seed."""
    names = ", ".join(sorted(measure.name for measure in experiment.measures))
    warm_up = f" after {experiment.warm_up!r}" if isinstance(experiment, LongRun) else ""
    if isinstance(experiment, ByInitialState):
        return "; ".join(map(title, experiment.parts))
    kind = type(experiment).__name__
    return f"{_STORED_NAMES.get(kind, kind)}{warm_up}: {names}"


def _measures_only(experiment: Experiment, summary: Summary) -> Summary:
    samples = {measure.name: summary.samples[measure.name] for measure in experiment.measures}
    return Summary(summary.replications, summary.events, samples)
