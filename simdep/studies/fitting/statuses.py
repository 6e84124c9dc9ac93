"""The column that says which units failed, in the words and codes that people use."""

import re

from simdep.formats.tables.grids import Row
from simdep.formats.tables.table import Table
from simdep.formats.tables.units import plain
from simdep.model.errors import ModelError, quoted

# What a yes, or a 1, in a column says of whether the unit failed.
STATUSES: dict[str, bool | None] = (
    dict.fromkeys(("status", "state", "outcome", "result", "type", "censoring", "f_s"))
    | dict.fromkeys(("failed", "failure", "event", "observed", "is_failed", "has_failed"), True)
    | dict.fromkeys(("censored", "is_censored", "right_censored", "suspended", "survived"), False)
    | dict.fromkeys(("running", "still_running", "in_service", "working"), False)
)
_FAILED = {"f", "failed", "failure", "fail", "broken", "dead", "died", "uncensored"}
_RUNNING = {
    "s", "c", "suspended", "suspension", "censored", "right censored", "running", "still running",
    "working", "operating", "in service", "survived", "surviving", "survivor", "alive", "ok",
    "not failed", "unfailed",
}  # fmt: skip
_YES_OR_NO = dict.fromkeys(("1", "1.0", "yes", "y", "true", "t"), True)
_YES_OR_NO |= dict.fromkeys(("0", "0.0", "no", "n", "false"), False)


def _word(text: str) -> str:
    return " ".join(plain(text).casefold().replace("_", " ").split()).rstrip(".")


def _legend(table: Table, key: str, meanings: dict[str, bool]) -> dict[str, bool]:
    """Read the codes that a title explains, as in "Status (1 = failed, 0 = running)"."""
    column = table.columns[key]
    legend = {}
    for code, word in re.findall(
        r"\b(\w) ?[=:] ?([^,;/)\]=]+?)(?= \w ?[=:]|[,;/)\]]|$)", column.title
    ):
        if _word(word) not in meanings:
            message = (
                f'{quoted(word)} does not say whether a unit failed. Write "failed" or "running".'
            )
            raise ModelError([table.problem(message, Row(column.line, []), key)])
        legend[_word(code)] = meanings[_word(word)]
    for code, other in ("01", "10"):
        if code in legend:
            legend.setdefault(other, not legend[code])
    return legend


def read_statuses(table: Table, key: str) -> list[bool]:
    words = [_word(table.text(row, key)) for row in table.rows]
    meanings = dict.fromkeys(_FAILED, True) | dict.fromkeys(_RUNNING, False)
    if (yes := STATUSES[key]) is not None:
        meanings |= {word: said == yes for word, said in _YES_OR_NO.items()}
        if "t" in words:
            meanings["f"] = not yes
        elif yes and not _RUNNING.intersection(words):
            del meanings["f"]  # "failed", or "false"
    meanings |= _legend(table, key, meanings)
    for row, word in zip(table.rows, words, strict=True):
        if word not in meanings:
            way_out = 'Write "failed" or "running".'
            if word in _YES_OR_NO:
                way_out = 'Name the column "failed" or "censored", whichever 1 or yes means.'
            shown = quoted(table.text(row, key) or None)
            message = f"{shown} does not say whether the unit failed. {way_out}"
            raise ModelError([table.problem(message, row, key)])
    return [meanings[word] for word in words]
