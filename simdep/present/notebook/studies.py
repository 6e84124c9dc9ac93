"""Studies as tables in Jupyter."""

import math
from collections.abc import Mapping
from typing import Any

from simdep.estimate.statistics.digits import exact, with_interval
from simdep.plan.definitions import definition_of
from simdep.present.notebook.tables import html_table
from simdep.present.uncertainty import span_notes
from simdep.present.words import BIAS
from simdep.studies.compare import Differences
from simdep.studies.figures import Study
from simdep.studies.optimise import Optimum
from simdep.studies.variables import label


def study_html(study: Study) -> str:
    rows = study._rows()
    first = rows[0] if rows else {}
    units = (f"{name} is in {unit}." for name, unit in study.units.items() if unit)
    return html_table(
        f"{type(study).__name__}: {study.model}",
        list(first),
        [[_shown(row, key) for key in row] for row in rows],
        align="".join("l" if isinstance(value, str) else "r" for value in first.values()),
        notes=[*_notes(study), " ".join(units)],
        warnings=study.warnings,
    )


def _notes(study: Study) -> list[str]:
    if isinstance(study, Differences):
        return [f"The baseline is {study.reference}. The limits are those of the change."]
    if isinstance(study, Optimum):
        best = [f"The best is {label(study.best._written)}."] if study.best else []
        return [
            *best,
            *(span_notes(study.uncertainty, study.parameter_units) if study.uncertainty else ()),
        ]
    return []


def _shown(row: Mapping[str, Any], key: str) -> str:
    value, share = row[key], definition_of(row["measure"]).share
    centre = "change" if {"baseline", "change"} <= set(row) else "estimate"  # of the limits
    if key in (centre, "low", "high") and 0 < row.get("high", 0) - row.get("low", 0) < math.inf:
        shown, limits = with_interval(row[centre], row["low"], row["high"])
        return dict(zip((centre, "low", "high"), (shown, *limits.split(" to ")), strict=True))[key]
    if key == "verdict":
        return BIAS.get(value, str(value))
    return exact(value, share=share) if isinstance(value, float) else str(value)
