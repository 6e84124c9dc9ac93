"""A fit as tables in Jupyter."""

import math
from html import escape

from simdep.present.fit_tables import cells, counts, p_text, pasting_notes, shown_fits, trend_note
from simdep.present.notebook.tables import html_table
from simdep.studies.fitting.result import Fit


def fit_as_html(fit: Fit) -> str:
    level = f"{100 * fit.confidence:.10g}% interval"
    headings = ("Distribution", "AICc", "Parameter", "Estimate", level)
    parts = {f"{name}: {counts(mode)}": mode for name, mode in fit.modes.items()}
    tables = [
        html_table(title, headings, _rows(part), align="lrlrl", notes=[_test_note(part)])
        for title, part in (parts or {counts(fit): fit}).items()
    ]
    lines = f"<p>For the model:</p><pre>{escape(fit.lines)}</pre>" if fit.lines else ""
    ending = html_table("", (), (), align="", notes=pasting_notes(fit), warnings=fit.warnings)
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(tables)}{lines}{ending}</div>'


def _rows(fit: Fit) -> list[tuple[str, ...]]:
    return [
        (name, f"{each.aicc:,.1f}" if math.isfinite(each.aicc) else "unknown", *cells(key, value))
        for name, each in shown_fits(fit).items()
        for key, value in each.parameters.items()
    ] or [("exponential", "", *cells("mean", fit.mttf))]


def _test_note(fit: Fit) -> str:
    test = fit.wear_out
    if fit.trend:
        return trend_note(fit.trend)
    if math.isnan(test.p_value):
        return "There are too few failures to test for wear-out."
    shown = "no clear change in the failure rate" if test.verdict == "not shown" else test.verdict
    return f"The records show {shown} {p_text(test)}."
