"""What a notebook shows, by the type of the result."""

from dataclasses import astuple
from functools import singledispatch

from simdep.estimate.result import Result
from simdep.estimate.statistics import digits
from simdep.estimate.tracing import Trace
from simdep.exact.averaging import WHEN
from simdep.present import safety_tables
from simdep.present.notebook import results
from simdep.present.notebook.fits import fit_as_html
from simdep.present.notebook.studies import study_html
from simdep.present.notebook.tables import html_table
from simdep.present.words import trace_title, value_heading
from simdep.studies.figures import Study
from simdep.studies.fitting.result import Fit
from simdep.studies.safety.result import SilVerification
from simdep.studies.solution import Solution
from simdep.studies.structure import CutSets, Importance
from simdep.studies.validation import Validation


@singledispatch
def html(result: object) -> str:
    raise NotImplementedError(type(result))


html.register(Result, results.result_html)
html.register(Study, study_html)
html.register(Fit, fit_as_html)


@html.register
def _solution(solution: Solution) -> str:
    rows = [
        (
            results.label(name, row.unit),
            results.exact_cell(name, row.value, row.error),
            row.method,
        )
        for name, row in solution.items()
    ]
    notes = [f"No exact value for {name}: {why}" for name, why in solution.unsolved.items()]
    headings = ("Measure", value_heading(solution.values()), "Method")
    return results.measures_html(solution, headings, rows, align="lrl", notes=notes)


@html.register
def _validation(validation: Validation) -> str:
    rows = [
        (
            *results.estimate_cells(name, row),
            results.exact_cell(name, row.value, row.error) if row.exact_values else "",
            row.verdict,
            row.method or "",
        )
        for name, row in validation.items()
    ]
    interval = results.interval_heading(validation.confidence)
    headings = (
        "Measure",
        "Simulated",
        interval,
        value_heading(validation.values(), "Exact"),
        "Verdict",
        "Method",
    )
    notes = [f"{name}: {row.reason}" for name, row in validation.items() if row.reason]
    notes += [
        f"Partial check of {each.name}: {each.verdict}." for each in validation.partial_checks
    ]
    notes.append(results.account(validation))
    return results.measures_html(validation, headings, rows, align="lrlrll", notes=notes)


@html.register
def _trace(trace: Trace) -> str:
    rows = [(f"{time:,.10g}", *rest) for time, *rest in trace.events]
    headings = (f"Time ({trace.time_unit})", "Subject", "Event", "Detail")
    notes = [] if rows else ["Nothing happened."]
    return html_table(
        trace_title(trace), headings, rows, align="rlll", notes=notes, warnings=trace._plan.warnings
    )


@html.register
def _cut_sets(found: CutSets) -> str:
    rows = [(_cell(s.probability), ", ".join(s.events)) for s in found.cut_sets]
    notes = [f"Single points of failure: {', '.join(found.single_points) or 'none'}."]
    notes += [f"The probabilities hold {WHEN[found.basis]}."] if found.basis else []
    title = f'Minimal cut sets of "{found.node}": {len(rows):,} of {found.count:,}'
    headings = ("Probability", "Down together")
    return html_table(title, headings, rows, align="rl", notes=[*notes, *found.notes])


@html.register
def _importance(found: Importance) -> str:
    rows = [(name, *map(_cell, figures)) for name, *figures in map(astuple, found.events)]
    down = digits.exact(found.unavailability)
    title = f'"{found.node}" is down with probability {down} {WHEN[found.basis]}'
    headings = "Event", "Probability", "Birnbaum", "Criticality", "Fussell-Vesely", "RAW", "RRW"
    return html_table(title, headings, rows, align="lrrrrrr", notes=found.notes)


def _cell(value: float | None) -> str:
    return "" if value is None else digits.rough(value)


@html.register
def _verification(found: SilVerification) -> str:
    notes = safety_tables.scope(found), safety_tables.verdict(found), safety_tables.NO_CERTIFICATE
    parts = [html_table(found.name, (), (), align="", notes=notes, warnings=found.warnings)]
    for title, grid, remarks in safety_tables.sections(found):
        parts.append(html_table(title, grid.headings, grid.rows, align=grid.align, notes=remarks))
    return "".join(parts)
