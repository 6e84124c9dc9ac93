"""What `optimise` prints about its uncertain inputs."""

import math

from simdep.present import numbers
from simdep.present.doubt import span_notes
from simdep.present.terminal import studies
from simdep.present.terminal.console import say
from simdep.studies.optimise.doubt import Doubt
from simdep.studies.optimise.result import Optimum


def show_doubt(found: Optimum, doubt: Doubt) -> None:
    level = f"{100 * found.confidence:.10g}%"
    counts = [f"{n:,} failure{'s' * (n > 1)} of {name}" for name, n in doubt.failures.items()]
    basis = f", which rest on {' and '.join(counts)}" if counts else ""
    say(f"Over {doubt.draws} draws of the uncertain inputs{basis}:", style="bold")
    for note in span_notes(doubt, found.parameter_units):
        say(f"  {note}")
    say("Keeping to the best settings above:")
    for name, spread in doubt.spread.items():
        if not math.isnan(spread.sd):
            low, high = (studies.roughly(name, end) for end in (spread.low, spread.high))
            say(f"  {studies.label(found, name)} lies from {low} to {high} in {level} of draws.")
    if found.requirements:
        say(f"  The requirement is met in {doubt.meets:.0%} of them.")
    if not math.isnan(doubt.regret):
        say(
            f"  Against each draw's own best, that loses {numbers.rough(doubt.regret)} of "
            f"{found.objective} on average, and up to {numbers.rough(doubt.regret_high)} in "
            f"{level} of them. The average is the most that knowing the inputs could gain."
        )
    say()
