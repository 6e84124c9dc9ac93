"""What `optimise` prints."""

from collections.abc import Sequence

from simdep.present.terminal import studies
from simdep.present.terminal.console import say
from simdep.present.terminal.sweeps import show_points
from simdep.present.terminal.uncertainty import show_uncertainty
from simdep.studies.optimise.result import Candidate, Optimum
from simdep.studies.variables import label

_MOST_TIES = 10
_REMARKS = {
    "tied": "cannot be told from the best",
    "unsure": "may not meet the requirement",
    "fails": "fails the requirement",
}


def show_optimum(found: Optimum) -> None:
    studies.show_title(found, "Optimisation")
    subject_to = f", with {' and '.join(found.requirements)}" if found.requirements else ""
    say(f"To {found.direction} {found.objective}{subject_to}:")
    if found.best:
        _show_best(found, found.best)
    elif any(each.verdict == "unsure" for each in found.candidates):
        say("No setting is shown to meet the requirement.", style="bold")
    else:
        say("No setting meets the requirement.", style="bold")
    say()
    if found.uncertainty:
        show_uncertainty(found, found.uncertainty)
    _show_ties(found)
    _show_group(found, "Running to failure:", found.run_to_failure, found._goal.measures)
    if found._trade:
        title = f"The front, by the estimates: the best {found._trade.worth} at each cost"
        _show_group(found, title, found.front, found._trade.measures)
    say(f"{len(found.candidates):,} settings were tried.")
    studies.show_ending(found)


def _show_best(found: Optimum, best: Candidate) -> None:
    lead = "Best found" if found.ties or found.stop in ("time", "interrupted") else "Best"
    say(f"{lead}: {label(best._written)}", style="bold")
    studies.show_figures(found, best.measures, confirmed=best.confirmed)


def _show_ties(found: Optimum) -> None:
    shown = [each for each in found.ties if each.confirmed][:_MOST_TIES]
    if shown:
        say("These cannot be told from it:", style="bold")
        show_points(found, shown, found._goal.measures)
    if rest := len(found.ties) - len(shown):
        others = f"{rest:,} other{'s' * (rest > 1)}"
        say(f"Not shown to be worse either: {others}, which --csv lists.")
    if found.ties:
        say()


def _show_group(
    found: Optimum, title: str, candidates: Sequence[Candidate], names: Sequence[str]
) -> None:
    if candidates:
        say(title, style="bold")
        remarks = [_REMARKS.get(each.verdict, each.verdict) for each in candidates]
        show_points(found, candidates, names, remarks)
        say()
