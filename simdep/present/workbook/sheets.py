"""The results of `run`, `solve` and `validate` as the sheets of a workbook."""

import math
from dataclasses import asdict
from importlib.metadata import version
from typing import Any

import pandas as pd

from simdep.estimate.records import ByMeasure
from simdep.estimate.result import Result, Simulated, discounts, origin_of
from simdep.formats.files import FilePath
from simdep.present.breakdown_tables import BUDGET, PERCENTILES
from simdep.present.workbook.files import write_tables
from simdep.studies.solution import Solution
from simdep.studies.validation import Validation

_ESTIMATE = ("unit", "estimate", "low", "high")
_VERDICT = ("value", "verdict", "method", "reason")
_EFFORT = ("std_error", "precision", "hits", "replications", "stop", "sampling")
_WEIGHTS = ("effective_sample_size", "largest_share")
_HEADINGS = {"value": "exact value", "error": "numerical error", "precision": "relative half-width"}
_TIMES = ("time", "start", "end", "downtime", "wait")


def write_workbook(result: Result | Solution | Validation, path: FilePath) -> None:
    """Write a result as an Excel workbook (.xlsx), or its measures as a CSV file (.csv)."""
    if not isinstance(result, Result | Solution | Validation):
        kind = type(result).__name__
        raise TypeError(f"a Result, a Solution or a Validation is needed, not a {kind}.")
    sheets = {"Measures": _exact(result) if isinstance(result, Solution) else _estimates(result)}
    if isinstance(result, Result):
        sheets |= {_words(name).capitalize(): _table(result, name) for name in result.tables}
    if isinstance(result, Validation) and result.partial_checks:
        checks = pd.DataFrame(map(asdict, result.partial_checks), dtype=object)
        sheets["Partial checks"] = checks.drop(columns="share")
    write_tables(path, sheets, _about(result))


def _estimates(result: Simulated[Any]) -> pd.DataFrame:
    verdict: tuple[str, ...] = ()
    if isinstance(result, Validation):
        verdict = (*_VERDICT, "error") if any(row.error for row in result.values()) else _VERDICT
    weights = _WEIGHTS if any(row.sampling != "plain" for row in result.values()) else ()
    rows = []
    for name, estimate in result.items():
        row = asdict(estimate)
        if math.isnan(estimate.estimate) and not math.isnan(estimate.low):
            row["estimate"] = "unknown"
        if estimate.sampling == "plain":
            row |= dict.fromkeys(_WEIGHTS)
        if row.get("verdict") == "no exact value":
            row["value"] = None
        rows.append([name, *(row[key] for key in (*_ESTIMATE, *verdict, *_EFFORT, *weights))])
    keys = ("measure", *_ESTIMATE, *verdict, *_EFFORT, *weights)
    return pd.DataFrame(rows, columns=[_words(key) for key in keys], dtype=object)


def _exact(solution: Solution) -> pd.DataFrame:
    rows: list[list[object]] = [[n, r.unit, r.value, r.method] for n, r in solution.items()]
    rows += [[name, None, None, f"none: {why}"] for name, why in solution.unsolved.items()]
    table = pd.DataFrame(rows, columns=["measure", "unit", _words("value"), "method"], dtype=object)
    if any(row.error for row in solution.values()):
        table[_words("error")] = pd.Series([row.error for row in solution.values()])
    return table


def _table(result: Result, name: str) -> pd.DataFrame:
    table, unit = result.to_frame(name), f" ({result.time_unit})"
    if name == "percentiles":
        table["quantity"] = table["quantity"].replace("downtime", f"downtime{unit}")
    if name == "yearly":
        timed = {key: key + unit for key in ("downtime", "crew_time")}
        table["quantity"] = table["quantity"].replace(timed)
    if name in ("yearly", "losses"):
        table = table.astype(object).where(table.notna(), None)

    def heading(key: str) -> str:
        timed = key.removesuffix("_low").removesuffix("_high") in _TIMES
        timed |= name == "unit_downtime" and key != "unit"
        return _words(key) + unit * timed

    return table.rename(columns=heading)


def _about(result: ByMeasure[Any]) -> dict[str, object]:
    about: dict[str, object] = {
        "model": result.model,
        f"horizon ({result.time_unit})": result.horizon,
        "when down": result.when_down,
    }
    if isinstance(result, Simulated):
        about |= {"confidence": result.confidence, "seed": result.seed, "engine": result.engine}
    made_by = origin_of(result).version if isinstance(result, Result) else version("simdep")
    if isinstance(result, Result):
        if discounts(result):
            about["costs"] = 'All are discounted to time 0, except "cash_cost" in the sheet Yearly.'
        if "yearly" in result.tables:
            about["percentiles"] = PERCENTILES if "losses" in result.tables else BUDGET
    return about | {"simdep version": made_by, "warnings": result.warnings}


def _words(key: str) -> str:
    return _HEADINGS.get(key, key.replace("_", " "))
