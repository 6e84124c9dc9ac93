"""What `optimise` prints about its uncertain inputs."""

import math

from simdep.present import numbers
from simdep.present.terminal import studies
from simdep.present.terminal.console import say
from simdep.present.uncertainty import span_notes
from simdep.studies.optimise.result import Optimum
from simdep.studies.optimise.uncertainty import OptimumUncertainty


def show_uncertainty(found: Optimum, uncertainty: OptimumUncertainty) -> None:
    level = f"{100 * found.confidence:.10g}%"
    counts = [f"{n:,} failure{'s' * (n > 1)} of {name}" for name, n in uncertainty.failures.items()]
    basis = f", which rest on {' and '.join(counts)}" if counts else ""
    say(f"Over {uncertainty.draws} draws of the uncertain inputs{basis}:", style="bold")
    for note in span_notes(uncertainty, found.parameter_units):
        say(f"  {note}")
    say("Keeping to the best settings above:")
    for name, spread in uncertainty.spread.items():
        if not math.isnan(spread.sd):
            low, high = (studies.roughly(name, end) for end in (spread.low, spread.high))
            say(f"  {studies.label(found, name)} lies from {low} to {high} in {level} of draws.")
    if found.requirements:
        say(f"  The requirement is met in {uncertainty.meets:.0%} of them.")
    if not math.isnan(uncertainty.regret):
        say(
            f"  Against each draw's own best, that loses {numbers.rough(uncertainty.regret)} of "
            f"{found.objective} on average, and up to {numbers.rough(uncertainty.regret_high)} in "
            f"{level} of them. The average is the most that knowing the inputs could gain."
        )
    say()
