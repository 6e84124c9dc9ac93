"""The manual's validation page. Its figures come from the constants that the checks use."""

import textwrap
from collections.abc import Sequence

from simdep.studies.validation import FALSE_ALARM
from validation import comparison, coverage, iec, pairs
from validation.cases import ROOT
from validation.tables import Table

PATH = ROOT / "docs/background/validation.md"

_OPENING = """
`make validate`, or `python -m validation`, runs these checks, writes this page, and exits with 1
if any fails. `--quick` runs a short subset and writes nothing. The seeds are fixed and no run is
stopped by the clock, so the figures do not depend on the speed or the cores of the machine.
"""

FIGURES = """
Results of the textbooks that are not one measure of one scenario, and worked examples of the
definitions, computed with `analytic`. Each must round to the expected figure.
"""

IEC = f"""
The simplified equations of Annex B (`analytic.protection`) beside simdep's exact long-run PFDavg,
for yearly proof tests and an MTTR of 8 h. In the model, a channel is one unit with a
detected and an undetected mode, each with its own beta factor. The equations are of
first order and hold while λD (1 − DC) T is below about 0.05, as it is here. The two must be within
{iec.TOLERANCE:.0%}.

There is one more difference, which the designs below hardly feel. After a common failure, Annex B
keeps all channels down for a whole MTTR, while here they are repaired side by side and the first is
back sooner. With a DC of 99% that can make the exact value for redundant channels a tenth lower.
"""

PLANTED = """
The solver gets the true model, and the compiled engine a copy with one error. The run's size, its
seed and its verdict are as for the scenarios. A line holds if the verdict is "agree" without the
error and "disagree" with it.
"""

COVERAGE = f"""
Each run is repeated on the compiled engine with the seeds 1, 2, 3 and so on. Coverage is the share
of its {comparison.CONFIDENCE:.0%} intervals that hold the solver's exact value, and must be at
least {coverage.LEAST_COVERAGE:.0%}. Over {coverage.SEEDS:,} seeds its standard error is 0.7 points.
The runs cover every kind of measure, then runs that see from none to about ten system failures,
lognormal repairs whose standard deviation is two or three times their mean, runs that stop at a
precision, and rare events. The rare-event method's long runs are slow, so they have only
{coverage.FEWER_SEEDS} seeds, and a standard error of 1.5 points.

*Hits* is the mean number of replications (or, for rare events, branches) that showed what is
measured. *Half-width* is the median,
as a share of the exact value. With few hits the intervals are cautious: those of downtime must
allow for a long outage that the run has not met, and so are very wide.
"""

PAIRS = f"""
Each comparison is repeated with {len(pairs.SEEDS)} seeds. The truth is the solver's difference or,
where it has none, the mean of all the runs. Coverage must again be at least
{coverage.LEAST_COVERAGE:.0%}. *Width* is the median width over the ideal, which is 3.92 times the
standard deviation of the estimates between seeds. It must be at most {pairs.WIDEST}, except in the
*sparse* lines: there under ten replications differ in their outages, and the interval has to allow
for a difference that it has not met. In `validation/spare-bundles.yaml`, most of the cost's scatter
comes from a unit that the change does not touch.
"""


def scenarios(strict: float) -> str:
    return f"""
Each file of `scenarios/` is worked out in every way that applies. Times are in hours.

*Reference* is a figure from the textbooks, or one derived apart from simdep; the exact values must
round to it. *Closed form* comes from `analytic`, with the scenario's figures stated afresh: a
formula, a renewal result, or a small chain listed move by move. *Solver* is the answer of
`simdep solve`, and *Chain* that of the Markov chain which it builds from the model. All exact
values must agree to six digits. The solver itself rests on `analytic`, but the engines do not.

*Compiled* and *SimPy* are estimates with their {comparison.CONFIDENCE:.0%} intervals. The compiled
engine runs about {comparison.COMPILED_EVENTS:,} events from seed {comparison.COMPILED_SEED} (up to
20 times as many where failures are scarce), and must confirm the exact value to ±10% or better.
SimPy runs about {comparison.SIMPY_EVENTS:,} from seed {comparison.SIMPY_SEED}, which often gives a
wide interval. It must not contradict the exact value, and the compiled engine must repeat its
result from that seed to the last digit. Lines with no SimPy estimate are rare events, which the
compiled engine's rare-event method takes to ±{comparison.RARE_PRECISION:.0%}; each of those systems
also has a line with commoner failures.

The verdicts are those of `simdep validate`. About one interval in twenty misses the exact value by
chance, so disagreement is judged at a confidence of {strict:.4%}, which leaves a sound simulator a
chance of {FALSE_ALARM:.1%} of a false alarm in the whole table.

No exact method reaches the pumping station or the data centre as they stand, so there the engines
are only compared with each other. Each also runs as a variant that has an exact answer. In
`memoryless`, every random time is exponential with the same mean. In `markovian` the fixed times
are too, and the crew works round the clock.
"""


def _paragraphs(prose: str) -> list[str]:
    return [
        textwrap.fill(" ".join(paragraph.split()), 100, break_on_hyphens=False)
        for paragraph in prose.split("\n\n")
    ]


def text(tables: Sequence[Table]) -> str:
    summary = ["| Checks | Lines | Failing |", "|---|---|---|"]
    summary += [f"| {table.title} | {len(table.lines)} | {len(table.faults)} |" for table in tables]
    blocks = ["# Validation", *_paragraphs(_OPENING), "\n".join(summary)]
    for table in tables:
        blocks += [f"## {table.title}", *_paragraphs(table.method), table.markdown(aligned=False)]
    return "\n\n".join(blocks) + "\n"
