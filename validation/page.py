"""The validation page, and the results behind it. Figures come from the checks' own constants.

The first paragraph of each method says what the checks show, and is all that the page quotes.
"""

import textwrap
from collections.abc import Sequence

from simdep.studies.validation import FALSE_ALARM
from validation import comparison, coverage, error_bounds, iec, pairs
from validation.cases import ROOT
from validation.tables import Table

PATH = ROOT / "docs/background/validation.md"
RESULTS = ROOT / "validation/results"

_OPENING = """
Why believe a simulator? simdep answers one model in three ways: by SimPy processes, by a compiled
loop, and by mathematics. The two engines must give the same figures from the same seed. The solver
states the rules on its own, and imports nothing from them.
"""

_CLOSING = """
## What this does not show

- That your model is your plant. An interval covers the noise of simulation, not wrong inputs or a
  missing failure mode. Run an [audit and a sensitivity study](../guides/assumptions.md).
- That the [rules](../reference/rules.md) are the ones you meant. The engines and the solver read
  the same checked model, so they could agree on a misreading. Textbook figures guard against that
  only for the systems that textbooks treat.
- That every combination of features has met an exact value. Where none exists, as for the pumping
  station, the engines are compared with each other, and a simplified variant with the solver.
- That intervals are narrow. With few failures they are cautious, and can be very wide.
- That rare-event simulation finds every way to fail. It has [limits](rare-events.md#limits).

## Check it yourself

`simdep validate` compares simulation with mathematics on your own model. `make validate` runs all
the checks above, rewrites this page and its data, and exits with 1 if any fails;
`python -m validation --quick` runs a short subset and writes nothing. The seeds are fixed and no
run is stopped by the clock, so the figures do not depend on the machine's speed or cores.
"""

FIGURES = """
The formulas reproduce the textbooks' figures to every printed digit.

These are the results that are not one measure of one scenario, and worked examples of the
definitions, computed with `analytic`.
"""

IEC = f"""
The exact PFDavg is within {iec.TOLERANCE:.0%} of the simplified equations of Annex B.

The equations (`analytic.protection`) stand beside simdep's exact long-run PFDavg,
for yearly proof tests and an MTTR of 8 h. In the model, a channel is one unit with a
detected and an undetected mode, each with its own beta factor. The equations are of
first order and hold while λD (1 − DC) T is below about 0.05, as it is here.

There is one more difference, which these designs hardly feel. After a common failure, Annex B
keeps all channels down for a whole MTTR, while here they are repaired side by side and the first is
back sooner. With a DC of 99% that can make the exact value for redundant channels a tenth lower.
"""

ERROR_BOUNDS = f"""
Each numerical value lies within its stated error of an exact value or a long simulation.

Each model of `validation/error_bounds.yaml` is solved on one grid of ages, with an
allowance of {error_bounds.SECONDS:.0f} s, for {len(error_bounds.MEASURES)} measures of the horizon,
the first failure and the long run. The truth is an exact value where there is one, and other
measures of that model are left out, as are certainties. An Erlang life has its shape moved by a
billionth, so that the grid must solve it.
For the other models the truth is a simulation to ±{error_bounds.PRECISION:.1%},
which leaves out probabilities above 0.85.

Bounds and errors are shares of the value. *Over bound* is the largest error over what is allowed
for it: the bound, and the truth's own doubt, which for a simulation is its
{error_bounds.CONFIDENCE:.3%} interval. It must not pass 1. Against a simulation, the error shown
is mostly the simulation's.
"""

PLANTED = """
The checks can fail: an error put into the simulation alone, such as a rate 3% too high or a crew
ignored, is caught.

The solver gets the true model, and the compiled engine a copy with one error. The run's size, its
seed and its verdict are as for the scenarios. A line holds if the verdict is "agree" without the
error and "disagree" with it.
"""

COVERAGE = f"""
Over many seeds, {comparison.CONFIDENCE:.0%} intervals hold the exact value at least
{coverage.LEAST_COVERAGE:.0%} of the time, also with few failures, skewed repairs and rare events.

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
The interval of a difference between two designs holds the truth as often, and is not needlessly
wide.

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
Both engines agree with closed forms, Markov chains and published figures, and those with each
other to six digits.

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


def _file(table: Table) -> str:
    return "-".join(table.title.lower().split()) + ".csv"


def _page(tables: Sequence[Table]) -> list[str]:
    results = "../../validation/results"
    summary = ["| Checks | What must hold | Lines | Failing |", "|---|---|---|---|"]
    for table in tables:
        claim = " ".join(table.method.split("\n\n")[0].split()).rstrip(".")
        link = f"[{table.title}]({results}/{_file(table)})"
        summary.append(f"| {link} | {claim} | {len(table.lines)} | {len(table.faults)} |")
    faults = [f"- {line.failure}" for table in tables for line in table.faults]
    count = sum(len(table.lines) for table in tables)
    return [
        "# Validation",
        *_paragraphs(_OPENING),
        f"Of {count} checks, {len(faults) or 'none'} fail. Each link leads to the full table, and\n"
        f"the [methods]({results}/README.md) are beside them.",
        "\n".join(summary),
        *(["\n".join(faults)] if faults else []),
        _CLOSING.strip(),
    ]


def write(tables: Sequence[Table]) -> None:
    methods = ["# Results of the validation", "`make validate` writes this folder."]
    texts = {}
    for table in tables:
        methods += [f"## [{table.title}]({_file(table)})", *_paragraphs(table.method)]
        texts[RESULTS / _file(table)] = table.csv()
    texts[RESULTS / "README.md"] = "\n\n".join(methods) + "\n"
    texts[PATH] = "\n\n".join(_page(tables)) + "\n"
    for path, text in texts.items():
        path.write_text(text, encoding="utf-8", newline="\n")
