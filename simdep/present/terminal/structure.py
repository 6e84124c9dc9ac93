"""What `cutsets` and `importance` print."""

from collections.abc import Sequence

from simdep.exact.averaging import WHEN
from simdep.exact.cutsets import EventSet
from simdep.present import numbers
from simdep.present.terminal.console import say, table
from simdep.studies.structure import CutSets, Importance

_MOST_NAMES = 12  # of one set; --json has them all


def show_cut_sets(found: CutSets) -> None:
    say(f'Minimal cut sets of "{found.node}": {found.count:,}', style="bold")
    _show_sets(found.cut_sets, found.count, "Down together")
    say(f"Single points of failure: {', '.join(found.single_points) or 'none'}.")
    if found.path_count is not None:
        say()
        say(f"Minimal path sets: {found.path_count:,}", style="bold")
        _show_sets(found.path_sets, found.path_count, "Up together")
    if found.basis:
        say(f"The probabilities hold {WHEN[found.basis]}.")
    _show_notes(found.notes)


def show_importance(found: Importance) -> None:
    down = numbers.exact(found.unavailability)
    say(f'"{found.node}" is down with probability {down} {WHEN[found.basis]}.', style="bold")
    say()
    rows = []
    for row in found.events:
        shares = row.probability, row.birnbaum, row.criticality, row.fussell_vesely
        rows.append(
            (row.event, *map(_figure, (*shares, row.achievement_worth, row.reduction_worth)))
        )
    headings = "Event", "Probability", "Birnbaum", "Criticality", "Fussell-Vesely", "RAW", "RRW"
    table(headings, rows, align="lrrrrrr")
    say()
    say("RAW and RRW are the risk achievement worth and the risk reduction worth.")
    _show_notes(found.notes)


def _show_sets(sets: Sequence[EventSet], count: int, heading: str) -> None:
    rows = [(_figure(each.probability), str(len(each.events)), _names(each)) for each in sets]
    if rows:
        say()
        if any(each.probability is not None for each in sets):
            table(("Probability", "Size", heading), rows, align="rrl")
        else:
            table(("Size", heading), [row[1:] for row in rows], align="rl")
    if count > len(sets):
        say(f"{count - len(sets):,} more are not listed. Raise --most to see them.")
    say()


def _names(each: EventSet) -> str:
    more = len(each.events) - _MOST_NAMES
    return ", ".join(each.events[:_MOST_NAMES]) + (f" and {more:,} more" if more > 0 else "")


def _figure(value: float | None) -> str:
    return "" if value is None else numbers.rough(value)


def _show_notes(notes: Sequence[str]) -> None:
    for note in notes:
        say(f"Note: {note}")
