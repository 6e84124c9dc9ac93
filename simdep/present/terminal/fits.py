"""What `fit` prints."""

import math
import textwrap
from collections.abc import Iterator

from simdep.present import fit_tables, numbers
from simdep.present.terminal.console import say, table
from simdep.studies.fitting.candidates import LOCATED
from simdep.studies.fitting.result import Fit

_VERDICTS = {
    "wear-out": "Wear-out is real: the failure rate rises with age",
    "early failures": "There is no wear-out: the failure rate falls with age",
    "not shown": "Wear-out is not shown: a constant failure rate could give these records",
}


def show_fit(fit: Fit) -> None:
    say(f"{fit_tables.counts(fit)}, in {numbers.exact(fit.total_time)} {fit.time_unit} in all.")
    say()
    for name, mode in fit.modes.items():
        say(f"Mode {name}: {mode.failures:,} of the failures.", style="bold")
        _show_ranking(mode)
        say()
    if not fit.modes:
        _show_ranking(fit)
    if any(len(part._ranking) > 1 for part in fit.modes.values() or [fit]):
        say("The best is first. A ΔAICc under 2 is as good; one over 10 is far worse.")
    if fit.recurrent:
        say("A plain distribution makes each repair as good as new; crow_amsaa, as bad as old.")
    if fit.lines:
        say("For the model:")
        print(textwrap.indent(fit.lines, "  "))
    for note in fit_tables.pasting_notes(fit):
        say(note)
    for warning in fit.warnings:
        say(f"Warning: {warning}", style="yellow")


def _show_ranking(fit: Fit) -> None:
    level, unit = f"{100 * fit.confidence:.10g}%", fit.time_unit
    if fit.best is None:
        bound = fit_tables.cells("mean", fit.mttf)[2]
        say(f"The MTTF is {bound} ({unit}), with {level} confidence.", style="bold")
        return
    mean = f"Mean {'first ' * bool(fit.recurrent)}life ({unit})"
    headings = ("Distribution", "ΔAICc", mean, "Parameter", "Estimate", f"{level} interval")
    table(headings, _rows(fit), align="lrrlrl")
    say()
    if LOCATED in fit.left_out and not fit.trend:
        say(f"{LOCATED} is left out: {fit.left_out[LOCATED]}.")
    if fit.trend:
        say(fit_tables.trend_note(fit.trend))
    elif verdict := _VERDICTS.get(fit.wear_out.verdict):
        say(f"{verdict} {fit_tables.p_text(fit.wear_out)}.")


def _rows(fit: Fit) -> Iterator[tuple[str, ...]]:
    fits = fit_tables.shown_fits(fit)
    least = next(iter(fits.values())).aicc
    for name, fitted in fits.items():
        gap = f"{fitted.aicc - least:.1f}" if fitted.aicc < math.inf else "unknown"
        lead = (name, gap, "unknown" if math.isnan(fitted.mean) else numbers.rough(fitted.mean))
        for key, parameter in fitted.parameters.items():
            yield (*lead, *fit_tables.cells(key, parameter))
            lead = ("", "", "")
