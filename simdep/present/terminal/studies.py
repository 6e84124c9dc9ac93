"""What the reports of all studies share."""

import math
from collections.abc import Mapping

from simdep.plan.definitions import Span, definition_of
from simdep.present import numbers
from simdep.present.terminal.console import say
from simdep.studies.figures import Change, Figure, Study, quantity_of

_STOPS = {
    "time": "Stopped at the time limit",
    "interrupted": "Interrupted",
    "replications": "Stopped at the count wanted",
    "precision": "Stopped at the precision wanted",
}


def show_title(study: Study, title: str) -> None:
    say(f"{title}: {study.model}", style="bold")
    if study.horizon is not None and any(map(_is_of_the_mission, study.units)):
        words = numbers.in_words("mttf", study.horizon, study.time_unit, None)
        horizon = f"{numbers.exact(study.horizon)} {study.time_unit}"
        say(f"Horizon {horizon} ({words})." if words else f"Horizon {horizon}.")
    say()


def show_ending(study: Study) -> None:
    if study.engine is None:
        say("Every figure is exact; nothing was simulated.")
    else:
        effort = f"up to {study.replications:,} replications each, {study.events:,} events"
        say(f"{_STOPS.get(study.stop, 'Simulated')}: {effort}, {study.seconds:.2f} s.")
        say(f"Engine {study.engine}, seed {study.seed}.")
    for warning in study.warnings:
        say(f"Warning: {warning}", style="yellow")


def show_figures(study: Study, figures: Mapping[str, Figure], *, confirmed: bool = False) -> None:
    for name, figure in figures.items():
        words = numbers.in_words(quantity_of(name), figure.estimate, study.time_unit, study.horizon)
        line = f"  {label(study, name)} is {figure_text(name, figure)}"
        say(f"{line}: {words}" if words else line)
    if confirmed and not all(figure.exact for figure in figures.values()):
        say("These figures come from fresh random numbers, which the search did not see.")


def label(study: Study, name: str) -> str:
    return f"{name} ({study.units[name]})" if study.units[name] else name


def interval_heading(study: Study) -> str:
    return f"{100 * study.confidence:.10g}% interval"


def is_share(name: str) -> bool:
    return definition_of(name).share


def roughly(name: str, value: float) -> str:
    """Show three digits of a measure or, for a share near 1, of what it lacks."""
    if is_share(name) and value > 0.9:
        return numbers.exact(1 - float(f"{1 - value:.3g}"), share=True)
    return numbers.rough(value)


def figure_cells(name: str, figure: Figure) -> tuple[str, str]:
    """Show an estimate, and its interval or the word "exact"."""
    return numbers.with_interval(figure.estimate, figure.low, figure.high, share=is_share(name))


def figure_text(name: str, figure: Figure) -> str:
    estimate, interval = figure_cells(name, figure)
    return f"{estimate} ({interval})" if interval else estimate


def change_cells(name: str, change: Change) -> tuple[str, str, str]:
    """Show the estimate, the change, and the interval of that or the word "exact"."""
    value, low, high = change.change, change.low, change.high
    estimate = numbers.exact(change.estimate, share=is_share(name))
    if math.isnan(low):
        return estimate, "undefined", ""
    if low == high:
        return estimate, _signed(numbers.rough(value), value), "exact"
    if not math.isfinite(high - low) or math.isnan(value):
        limits = (_signed(numbers.rough(limit), limit) for limit in (low, high))
        known = "unknown" if math.isnan(value) else _signed(numbers.rough(value), value)
        return estimate.replace("undefined", "unknown"), known, " to ".join(limits)
    shown, limits_shown = numbers.with_interval(value, low, high)
    from_, _, to = limits_shown.partition(" to ")
    shift = change.estimate - value
    estimate, _ = numbers.with_interval(change.estimate, low + shift, high + shift)
    return estimate, _signed(shown, value), f"{_signed(from_, low)} to {_signed(to, high)}"


def _signed(text: str, value: float) -> str:
    if value == -math.inf:
        return f"-{text}"
    return f"+{text}" if value > 0 else text


def _is_of_the_mission(name: str) -> bool:
    return definition_of(name).span is Span.MISSION
