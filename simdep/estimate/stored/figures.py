"""A result's finished figures in plain form, which need nothing of the engine to be read.

Every later release must read what this writes: a new field needs a default, and any other change
a new format.
"""

import math
from dataclasses import asdict, fields
from functools import partial
from typing import TypeVar

from simdep.estimate.estimators.details import Table
from simdep.estimate.origin import Origin, Request
from simdep.estimate.records import plain
from simdep.estimate.result import Estimate, Result, origin_of
from simdep.estimate.stored.document import Document, read_document
from simdep.formats.files import FilePath

Record = TypeVar("Record", Estimate, Request, Result)


def load_result(path: FilePath) -> Result:
    """Read a result that `simulate(out=...)` or `simdep run --out` stored."""
    return result_from(read_document(path))


def figures_of(result: Result, model_text: str) -> Document:
    """Give what `--json` prints, and all else that makes the result whole."""
    document, origin = result.to_dict(), origin_of(result)
    # A table with no rows would lose its columns, and a unit may be named "inf".
    columns = {
        name: {
            key: "text" if rows and isinstance(values[0], str) else "number"
            for key, values in result._tables[name]().items()
        }
        for name, rows in document["tables"].items()
    }
    return document | {
        "columns": columns,
        "strict_limits": plain(origin.strict),
        "request": asdict(origin.request),
        "model_text": model_text,
    }


def result_from(document: Document) -> Result:
    request = document["request"]
    origin = Origin(
        source=document["model_text"],
        request=_made(Request, request | {"measures": tuple(request["measures"])}),
        strict={
            name: (_number(low), _number(high))
            for name, (low, high) in document["strict_limits"].items()
        },
        stored_by=document["versions"]["simdep"],
    )
    made = {
        "measures": {name: _estimate(row) for name, row in document["measures"].items()},
        "warnings": tuple(document["warnings"]),
        "_tables": {
            name: partial(_table, rows, document["columns"][name])
            for name, rows in document["tables"].items()
        },
        "_origin": origin,
    }
    return _made(Result, document | made)


def _made(kind: type[Record], given: Document) -> Record:
    """Leave out the fields that a later release has added."""
    return kind(**{each.name: given[each.name] for each in fields(kind) if each.name in given})


def _estimate(row: Document) -> Estimate:
    numbers = {each.name for each in fields(Estimate) if each.type is float}
    return _made(Estimate, row | {key: _number(row[key]) for key in numbers & row.keys()})


def _table(rows: list[Document], columns: dict[str, str]) -> Table:
    return {
        key: [row[key] if kind == "text" else _number(row[key]) for row in rows]
        for key, kind in columns.items()
    }


def _number(value: float | str | None) -> float:
    if value is None:
        return math.nan
    return float(value) if isinstance(value, str) else value
