"""The unit that a workbook's number format, such as `0.0 "h"`, shows with a number."""

import functools
import re
from decimal import Decimal

from simdep.formats.tables.cells import without_currency
from simdep.formats.tables.grids import Exact, Labelled
from simdep.formats.tables.units import parts, read_unit

# Quoted text, an escaped character, or a currency's tag. Letters may also stand as they are.
_LITERAL = r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]'
_NOT_SHOWN = r"\[[^\]]*\]|[_*].|(?i:general)|[Ee][-+]"
_PIECE = re.compile(rf"{_LITERAL}|{_NOT_SHOWN}|([^\W\d_]| )")
_SECTION = re.compile(r'(?:"[^"]*"|\\.|[^;])+')


def as_shown(number: str, number_format: str) -> Exact:
    """Give a number the unit that its format shows."""
    is_percent, unit, label = _read_format(number_format)
    if is_percent:
        number = f"{Decimal(number).scaleb(2):f}%"
    if unit is not None:
        return Exact(number + unit)
    labelled = Labelled(number)
    labelled.label = label
    return labelled


@functools.cache
def _read_format(number_format: str) -> tuple[bool, str | None, str]:
    """Return whether it shows a percentage, its unit (None if not known), and its words."""
    sections = _SECTION.findall(number_format) or [""]
    # With a condition, any section may be the one that shows a number above 0.
    labels = [
        _label(s) for s in (sections[:3] if re.search(r"\[[<=>]", number_format) else sections[:1])
    ]
    units = {read_unit(label) if re.search(r"[\w%‰]", label) else "" for label in labels}
    unit = units.pop() if len(units) == 1 else None
    digits = re.sub(rf"{_LITERAL}|{_NOT_SHOWN}", "", sections[0])
    if re.search(r"[0#],+(?![0#?,])", digits):
        # Such commas show the number in thousands, which a word such as "k" then undoes.
        unit = read_unit(re.sub(r"^[kKM] ?", "", labels[0])) if unit is None else unit
        unit = "" if labels[0] in ("k", "K", "M") else unit and parts(unit)[1]
    return "%" in digits, unit, labels[0]


def _label(section: str) -> str:
    label = "".join(map("".join, _PIECE.findall(section))).strip()
    return without_currency(re.sub(r"^[(\[](.*)[)\]]$", r"\1", label))
