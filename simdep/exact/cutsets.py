"""Minimal cut and path sets, most probable first, and single points of failure."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, islice

import numpy as np

from analytic.diagrams import MinimalSets, TooLargeError
from analytic.diagrams.minimal import Item
from simdep.exact.averaging import Basis, Chances, chances
from simdep.exact.basic_events import BasicEvents
from simdep.exact.refusal import NoExactMethod
from simdep.plan.tables import Plan

__all__ = ["CutSets", "EventSet", "cut_sets"]

_RUNNERS_UP = 200


@dataclass(frozen=True, slots=True)
class EventSet:
    """For a cut set, `probability` is that all its events hold; for a path set, that none does."""

    events: tuple[str, ...]
    probability: float | None


@dataclass(frozen=True, slots=True)
class CutSets:
    node: str
    basis: Basis | None  # when the probabilities hold; None if there are none
    count: int  # of all the minimal cut sets
    cut_sets: tuple[EventSet, ...]  # the most probable; with no probabilities, the smallest
    single_points: tuple[str, ...]
    path_count: int | None  # None where there are no path sets; a note says why
    path_sets: tuple[EventSet, ...]
    notes: tuple[str, ...]  # what was assumed, to be shown with the result


def cut_sets(
    plan: Plan, node: int | None = None, *, most: int = 20, long_run: bool = False
) -> CutSets:
    """Count the minimal sets of a node (by default the system), and list up to `most` of each."""
    events = BasicEvents(plan, plan.system if node is None else node)
    tree, notes = events.tree(), list(events.notes)
    try:
        cuts = MinimalSets(tree)
    except TooLargeError as error:
        raise NoExactMethod(f'"{events.name}" is too large: {error}.') from error
    try:
        found = chances(events, long_run=long_run)
        notes += found.notes
    except NoExactMethod as refusal:
        found = None
        notes.append(f"{refusal} The sets are listed by size.")
    path_count: int | None = None
    paths: tuple[EventSet, ...] = ()
    if tree.is_coherent:
        try:
            path_count, paths = _paths(events, found, most)
        except (NoExactMethod, TooLargeError):
            notes.append("The path sets are too many to work out.")
    else:
        notes.append(
            "With fails_unless, a cut set brings the node down when all else is up, and its"
            " probability is that of its own events alone. There are no path sets."
        )
    singles = _names(events, cuts.singles())
    basis, listed = found.basis if found else None, _cuts(events, cuts, found, most)
    return CutSets(events.name, basis, cuts.count, listed, singles, path_count, paths, tuple(notes))


def _names(events: BasicEvents, items: Sequence[Item]) -> tuple[str, ...]:
    return tuple(events.causes[cause].names[state - 1] for cause, state in items)


def _cuts(
    events: BasicEvents, cuts: MinimalSets, found: Chances | None, most: int
) -> tuple[EventSet, ...]:
    if found is None:
        return tuple(EventSet(_names(events, cut), None) for cut in islice(cuts.ranked(None), most))

    def chance(*items: Item) -> float:
        return found.mean_product(found.courses[cause].states[state] for cause, state in items)

    # Events that rise and fall together may lift a set above the product of their means.
    looked_at = most if len(found.weights) == 1 else most + _RUNNERS_UP
    ranked = islice(cuts.ranked(chance), looked_at)
    listed = [EventSet(_names(events, cut), chance(*cut)) for cut in ranked]
    return _most_probable(listed)[:most] if looked_at > most else tuple(listed)


def _paths(
    events: BasicEvents, found: Chances | None, most: int
) -> tuple[int, tuple[EventSet, ...]]:
    items = [(i, s + 1) for i, cause in enumerate(events.causes) for s in range(len(cause.names))]

    def chance(absent: Sequence[Item]) -> float:
        assert found is not None
        return found.mean_product(
            np.delete(found.courses[cause].states, [state for _, state in own], axis=0).sum(axis=0)
            for cause, own in groupby(absent, lambda item: item[0])
        )

    paths = MinimalSets(events.tree(exclusive=False), paths=True)
    ranked = paths.ranked((lambda item: chance([items[item[0]]])) if found else None)
    sets = [[items[variable] for variable, _ in path] for path in islice(ranked, most)]
    listed = [EventSet(_names(events, path), chance(path) if found else None) for path in sets]
    # Modes of one unit exclude each other, so the product that ranked them is slightly off.
    return paths.count, _most_probable(listed)


def _most_probable(sets: Sequence[EventSet]) -> tuple[EventSet, ...]:
    return tuple(sorted(sets, key=lambda each: -(each.probability or 0.0)))
