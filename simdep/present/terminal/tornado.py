"""What `sensitivity` prints."""

import math
from collections.abc import Sequence

from simdep.present import numbers
from simdep.present.terminal import studies
from simdep.present.terminal.console import say, table
from simdep.studies.figures import Change
from simdep.studies.fitting.components import DRAWS
from simdep.studies.sensitivity import Sensitivity, Swing, VariedInput, ranked
from simdep.studies.uncertainty import Spread

_LONGEST_BAR = 16


def show_sensitivity(found: Sensitivity) -> None:
    studies.show_title(found, "Sensitivity")
    for name, figure in found.baseline.items():
        say(f"{studies.label(found, name)} is {studies.figure_text(name, figure)}", style="bold")
        varied_inputs = ranked(found.inputs, name)
        if moving := [each for each in varied_inputs if each.measures[name].swing != 0]:
            _show_tornado(name, moving)
        if idle := [each.name for each in varied_inputs if each not in moving]:
            say(f"No effect: {', '.join(idle)}.")
        if name in found.spread:
            _show_spread(found, name, found.spread[name])
        say()
    studies.show_ending(found)


def _show_tornado(name: str, varied_inputs: Sequence[VariedInput]) -> None:
    swings = [each.measures[name] for each in varied_inputs]
    widest = max((each.swing for each in swings if math.isfinite(each.swing)), default=1.0)
    rows = []
    for each, swing in zip(varied_inputs, swings, strict=True):
        changes = (_change(name, change) for change in (swing.at_low, swing.at_high))
        clear = swing.at_low.sign or swing.at_high.sign
        length = math.ceil(_LONGEST_BAR * min(swing.swing / widest, 1)) if swing.swing > 0 else 0
        rows.append((each.name, each._range, *changes, "#" * length if clear else "cannot tell"))
    table(("Input", "Moved from", "Change at low", "Change at high", "Swing"), rows, align="llrrl")
    if len(varied_inputs) > 1:
        least = _limits(swings[0])[0]
        if all(least > _limits(swing)[1] for swing in swings[1:]):
            say(f"{varied_inputs[0].name} moves it most.")
        else:
            say("No one input is shown to move it most.")


def _limits(swing: Swing) -> tuple[float, float]:
    """Give the least and the greatest swing that the intervals allow."""
    lows, highs = (
        (0, swing.at_low.low, swing.at_high.low),
        (0, swing.at_low.high, swing.at_high.high),
    )
    return max(lows) - min(highs), max(highs) - min(lows)


def _change(name: str, change: Change) -> str:
    _, value, limits = studies.change_cells(name, change)
    return value if limits in ("", "exact") else f"{value} ({limits})"


def _show_spread(found: Sensitivity, name: str, spread: Spread) -> None:
    if math.isnan(spread.sd):
        return
    mean, low, high = (studies.roughly(name, v) for v in (spread.mean, spread.low, spread.high))
    say(f"Over {DRAWS} draws of the uncertain inputs its mean is {mean}.", style="bold")
    within = f"; {100 * found.confidence:.10g}% lie from {low} to {high}" if spread.sd else ""
    say(f"From not knowing the inputs: a standard deviation of {numbers.rough(spread.sd)}{within}.")
    noise = f"a standard error of {numbers.rough(spread.noise)} at each draw, left out of the above"
    say(f"From simulation noise: {noise if spread.noise else 'none'}.")
    ranks = sorted(spread.correlations.items(), key=lambda pair: -abs(pair[1]))
    say(f"Rank correlations: {', '.join(f'{key} {value:+.2f}' for key, value in ranks)}.")
