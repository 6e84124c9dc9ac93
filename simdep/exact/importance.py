"""How much each basic event matters to a node's unavailability."""

from dataclasses import asdict, dataclass

from analytic import diagrams
from simdep.exact.basic_events import BasicEvents
from simdep.exact.marginals import Basis, marginals
from simdep.exact.refusal import NoExactMethod
from simdep.plan.tables import Plan

__all__ = ["EventImportance", "Importances", "importances"]


@dataclass(frozen=True, slots=True)
class EventImportance:
    """A ratio is infinite or nan where it would divide by 0."""

    event: str
    probability: float
    birnbaum: float
    criticality: float
    fussell_vesely: float | None  # None where a note says why
    achievement_worth: float
    reduction_worth: float


@dataclass(frozen=True, slots=True)
class Importances:
    node: str
    basis: Basis  # when the probabilities hold
    unavailability: float  # of the node, from the events' probabilities
    events: tuple[EventImportance, ...]  # the most critical first
    notes: tuple[str, ...]  # what was assumed; with none, `unavailability` is exact


def importances(plan: Plan, node: int | None = None, *, long_run: bool = False) -> Importances:
    """Rate the basic events of a node (by default the system)."""
    events = BasicEvents(plan, plan.system if node is None else node)
    tree, found = events.tree(), marginals(events, long_run=long_run)
    try:
        rated = diagrams.importance(tree, found.courses)
    except diagrams.TooLargeError as error:
        raise NoExactMethod(f'"{events.name}" is too large: {error}.') from error
    rows = [
        EventImportance(
            events.causes[cause].names[state - 1],
            float(found.courses[cause].states[state, 0]),
            **asdict(figures),
        )
        for (cause, state), figures in rated.items()
    ]
    notes = [*events.notes, *found.notes]
    if any(row.fussell_vesely is None for row in rows):
        why = "the cut sets are too tangled" if tree.is_coherent else "there is a fails_unless"
        notes.append(f"Fussell-Vesely is left out where {why}.")
    rows.sort(key=lambda row: (-row.probability * row.birnbaum, -row.birnbaum))
    down = float(tree.course(found.courses).down[0])
    return Importances(events.name, found.basis, down, tuple(rows), tuple(notes))
