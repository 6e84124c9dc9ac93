"""How much each basic event matters to a node's unavailability."""

from dataclasses import asdict, astuple, dataclass

import numpy as np

from analytic import diagrams
from analytic.diagrams.minimal import Item
from simdep.exact.averaging import Basis, Chances, chances
from simdep.exact.basic_events import BasicEvents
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
    tree, found = events.tree(), chances(events, long_run=long_run)
    try:
        rated = _rated(tree, found.thinned())
    except diagrams.TooLargeError as error:
        raise NoExactMethod(f'"{events.name}" is too large: {error}.') from error
    rows = [
        EventImportance(
            events.causes[cause].names[state - 1],
            found.mean_product([found.courses[cause].states[state]]),
            **asdict(figures),
        )
        for (cause, state), figures in rated.items()
    ]
    notes = [*events.notes, *found.notes]
    if any(row.fussell_vesely is None for row in rows):
        why = "the cut sets are too tangled" if tree.is_coherent else "there is a fails_unless"
        notes.append(f"Fussell-Vesely is left out where {why}.")
    down = found.mean_product([tree.course(found.courses).down])
    rows.sort(key=lambda row: (-row.criticality if down else 0.0, -row.birnbaum))
    return Importances(events.name, found.basis, down, tuple(rows), tuple(notes))


@np.errstate(divide="ignore", invalid="ignore")
def _rated(tree: diagrams.FaultTree, found: Chances) -> dict[Item, diagrams.Importance]:
    """Rate each event at each time. A ratio over time is that of its two sides' means."""
    each = [diagrams.importance(tree, found.at(time)) for time in range(len(found.weights))]
    if len(each) == 1:
        return each[0]
    top, weights, rated = tree.course(found.courses).down, found.weights, {}
    down = top @ weights
    for item in each[0]:
        figures = np.array([astuple(at[item]) for at in each], dtype=float).T
        birnbaum, criticality, union, achievement, reduction = figures
        shares = np.where(top > 0, (criticality * top, union * top, top / reduction), 0.0)
        critical, involved, without = shares @ weights / down
        given = np.where(top > 0, achievement * top, birnbaum) @ weights / down
        rated[item] = diagrams.Importance(
            birnbaum=float(birnbaum @ weights),
            criticality=float(critical),
            fussell_vesely=None if each[0][item].fussell_vesely is None else float(involved),
            achievement_worth=float(given),
            reduction_worth=float(1 / without),
        )
    return rated
