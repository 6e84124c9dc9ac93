"""Minimal cut and path sets, most probable first, and single points of failure."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, islice

import numpy as np

from analytic.diagrams import Course, MinimalSets, TooLargeError
from analytic.diagrams.minimal import Item
from simdep.exact.basic_events import BasicEvents
from simdep.exact.marginals import Basis, marginals
from simdep.exact.refusal import NoExactMethod
from simdep.plan.tables import Plan

__all__ = ["CutSets", "EventSet", "cut_sets"]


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
        found = marginals(events, long_run=long_run)
        basis, courses = found.basis, found.courses
        notes += found.notes
    except NoExactMethod as refusal:
        basis, courses = None, ()
        notes.append(f"{refusal} The sets are listed by size.")
    path_count: int | None = None
    paths: tuple[EventSet, ...] = ()
    if tree.is_coherent:
        try:
            path_count, paths = _paths(events, courses, most)
        except (NoExactMethod, TooLargeError):
            notes.append("The path sets are too many to work out.")
    else:
        notes.append(
            "With fails_unless, a cut set brings the node down when all else is up, and its"
            " probability is that of its own events alone. There are no path sets."
        )
    singles = _names(events, cuts.singles())
    listed = _cuts(events, cuts, courses, most)
    return CutSets(events.name, basis, cuts.count, listed, singles, path_count, paths, tuple(notes))


def _names(events: BasicEvents, items: Sequence[Item]) -> tuple[str, ...]:
    return tuple(events.causes[cause].names[state - 1] for cause, state in items)


def _cuts(
    events: BasicEvents, cuts: MinimalSets, courses: Sequence[Course], most: int
) -> tuple[EventSet, ...]:
    def chance(item: Item) -> float:
        return float(courses[item[0]].states[item[1], 0])

    return tuple(
        EventSet(_names(events, cut), math.prod(map(chance, cut), start=1.0) if courses else None)
        for cut in islice(cuts.ranked(chance if courses else None), most)
    )


def _paths(
    events: BasicEvents, courses: Sequence[Course], most: int
) -> tuple[int, tuple[EventSet, ...]]:
    items = [(i, s + 1) for i, cause in enumerate(events.causes) for s in range(len(cause.names))]

    def chance(absent: Sequence[Item]) -> float:
        return math.prod(
            float(np.delete(courses[cause].states, [state for _, state in own], axis=0).sum())
            for cause, own in groupby(absent, lambda item: item[0])
        )

    paths = MinimalSets(events.tree(exclusive=False), paths=True)
    ranked = paths.ranked((lambda item: chance([items[item[0]]])) if courses else None)
    sets = [[items[variable] for variable, _ in path] for path in islice(ranked, most)]
    listed = [EventSet(_names(events, path), chance(path) if courses else None) for path in sets]
    # Modes of one unit exclude each other, so the product that ranked them is slightly off.
    return paths.count, tuple(sorted(listed, key=lambda path: -(path.probability or 0.0)))
