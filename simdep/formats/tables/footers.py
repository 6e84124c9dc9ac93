"""Rows below a header that are not data: totals, averages and notes."""

import math
import re
from collections.abc import Collection, Iterator

from simdep.formats.tables.cells import is_nothing, is_number
from simdep.formats.tables.grids import Row, Unreadable
from simdep.formats.tables.units import plain

_TOTALS = (
    "(grand |sub ?-?|zwischen|sous-)?(totals?|sums?|summe)|overall|gesamt(summe)?|insgesamt|somme"
    "|suma|summa|soma|somma|totale|totales|totaal|totalt|razem|yhteensä|toplam|celkem|итого|всего"
    "|сумма|合计|总计|小计|合計|総計|小計|합계|총계|σ|∑"
)
_STATISTICS = (
    "averages?|avg|ave|mean|median|min|max|minimum|maximum|count|sd|std ?(dev)?|st ?dev|variance"
    "|standard deviation|mtbf|mttf|mittel(wert)?|durchschnitt|anzahl|moyenne|media|média|promedio"
    "|gemiddelde?|medel(värde)?|gjennomsnitt|średnia|среднее|平均值?|평균|ø"
)
_TOTAL = re.compile(_TOTALS)
_SUMMARY = re.compile(f"{_TOTALS}|{_STATISTICS}")
_PHRASE = re.compile(rf"({_SUMMARY.pattern}|number of|no of) .*|.* ({_SUMMARY.pattern})")
_NAME = re.compile("(min|max|minimum|maximum|media|sd|ø) .*|.* (min|max|media|sd|ø)")
_CAPTION = re.compile(r"[^\W\d][^:\d]*:( .*)?", re.DOTALL)
_SENTENCE = re.compile(r"[*†(#©].*|\S+ \S+ \S.*|.* .*\.|\W+", re.DOTALL)
SUMMARY, NOTE = "a total or an average", "a note"


def find_footers(
    rows: list[Row], names: Collection[int], read: Collection[int], sums: Collection[int]
) -> Iterator[tuple[Row, str]]:
    """Give the rows that are not data, and what each seems to be.

    `names` and `read` are the positions of the columns that name a row, and of the others that are
    read. `sums` are the lines that have a formula over their own column.
    """
    guesses: list[tuple[Row, str]] = []
    waiting: list[tuple[Row, str]] = []  # the guesses since the last row of data
    for row in rows:
        first = next((p for p, text in enumerate(row.cells) if text), 0)
        labels = {p: _words(row.cell(p)) for p in (first, *names) if not _is_value(row.cell(p))}
        # A status, a crew or a distribution beside a label such as "Max" shows a row of data.
        is_data = bool(labels) and any(not _is_value(row.cell(p)) for p in read if p not in labels)
        if row.line in sums or (not is_data and any(map(_SUMMARY.fullmatch, labels.values()))):
            yield row, SUMMARY
        elif row.cells[0].startswith("# ") and not any(map(is_number, row.cells)):
            yield row, NOTE
        elif any(map((_TOTAL if is_data else _PHRASE).fullmatch, labels.values())):
            waiting.append((row, SUMMARY))
        elif not is_data and first in labels and _is_note(row, first, len(names) + len(read)):
            waiting.append((row, NOTE))
        else:
            # "Min flow valve" is no minimum if data follow, whereas "Site A total" is a subtotal.
            guesses += [(doubt, kind) for doubt, kind in waiting if not _may_be_name(doubt)]
            waiting.clear()
    guesses += waiting
    # What most rows have in common is how this table names things.
    if 2 * len(guesses) <= len(rows):
        yield from guesses


def _may_be_name(row: Row) -> bool:
    return any(_NAME.fullmatch(_words(text)) for text in row.cells)


def find_sums(numbers: list[float], unnamed: list[bool]) -> Iterator[tuple[int, str]]:
    """Give the index of each number that is the "sum" or the "mean" of those above it.

    In a row with a name that may be chance, so it counts only at the foot, after three others.
    """
    total = part = 0.0  # of all the data so far, and of those since the last subtotal
    count = in_part = 0
    for index, number in enumerate(numbers):
        groups = [(total, count), (part, in_part)] if unnamed[index] else []
        if not groups and index >= len(numbers) - 2 and count > 2 and numbers.count(number) == 1:
            groups = [(total, count)]
        kinds = [
            kind
            for size, members in groups
            for kind, divisor, rounding in (("sum", 1, 1e-6), ("mean", members, 5e-4))
            if members > 1 and math.isclose(number, size / divisor, rel_tol=rounding)
        ]
        if kinds:
            yield index, kinds[0]
            part, in_part = 0.0, 0
        else:
            total, count, part, in_part = total + number, count + 1, part + number, in_part + 1


def _is_value(text: str) -> bool:
    return text.isdecimal() or is_nothing(text) or isinstance(text, Unreadable) or is_number(text)


def _words(text: str) -> str:
    return " ".join(re.sub(r"\(.*\)|[:=*._]", " ", plain(text[:200]).casefold()).split())


def _is_note(row: Row, first: int, width: int) -> bool:
    text = row.cells[first][:200]
    is_alone = width > 1 and not any(row.cells[first + 1 :])
    return bool(_CAPTION.fullmatch(text) or (is_alone and _SENTENCE.fullmatch(text)))
