"""The columns of an equipment list, and what one of its rows says."""

import difflib
import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from simdep.formats.tables.cells import is_nothing, read_quantity
from simdep.formats.tables.grids import Row, column_name
from simdep.formats.tables.table import Table
from simdep.formats.tables.titles import Vocabulary, is_remark
from simdep.formats.tables.units import plain
from simdep.formats.yaml.tree import read_tree
from simdep.model import Block, Component, Coverage, Inspection, Preventive, Takeover
from simdep.model.document import Listed
from simdep.model.errors import KeyPath, ModelError, Problem, quoted
from simdep.model.quantities import NUMBER, Values

_LAW_KEYS = "dist shape scale location mean sd mu sigma rate stages low mode high value"
_GROUPS = {
    "life": _LAW_KEYS.split(),
    "repair": _LAW_KEYS.split(),
    "age": _LAW_KEYS.split(),
    "coverage": list(Coverage.model_fields),
    "inspection": list(Inspection.model_fields),
    "preventive": list(Preventive.model_fields),
}
_NAMES = ("name", "component", "tag")
# For the key of each column, where its value goes in a component.
_PATHS: dict[str, tuple[str, ...]] = {
    **{key: (key,) for key in Component.model_fields},
    **{f"{group}_{key}": (group, key) for group, keys in _GROUPS.items() for key in keys},
    **{f"weibull_{key}": ("life", key) for key in ("shape", "scale", "location")},
    **{key: ("life", key) for key in ("dist", "shape", "scale", "location", "sd", "mu", "sigma")},
    **dict.fromkeys(("distribution", "life_distribution"), ("life", "dist")),
    **dict.fromkeys(("quantity", "qty"), ("count",)),
    "repair_distribution": ("repair", "dist"),
}
_OF_A_BUFFER = ("size", "holds", "start", "refill")
# A block's members are the rows that name it as their parent, and "need" then gives its kind.
_NOT_IN_A_ROW = ("series", "parallel", "of", "network", "standby", *_OF_A_BUFFER)
BLOCK_KEYS = [k for k in Block.model_fields if k not in _NOT_IN_A_ROW and "fails" not in k]
# The columns that are read only beside "parent".
_BLOCK_PATHS: dict[str, tuple[str, ...]] = {
    **{key: (key,) for key in (*BLOCK_KEYS, "demand") if key != "buffer"},
    **{f"takeover_{key}": ("takeover", key) for key in Takeover.model_fields},
    **{f"{word}_{key}": ("buffer", key) for word in ("buffer", "tank") for key in _OF_A_BUFFER},
}
_MODES = ("mode", "failure_mode")
_LAW_TIMES = ("mttf", "mttr", "mean", "scale", "value", "low", "mode", "high", "sd", "location")
_TIMED = (*_LAW_TIMES, "failure_rate", "rate", "delay", "age", "step", "every", "duration", "first")
_TIMED_IN_A_BLOCK = ("rotate", "restart", "outage", "manual", "holds", "refill")
VOCABULARY = Vocabulary(
    keys=dict.fromkeys((*_NAMES, *_PATHS, *_BLOCK_PATHS, *_MODES, "parent")),
    timed={key for key, path in _PATHS.items() if path[-1] in _TIMED}
    | {key for key, path in _BLOCK_PATHS.items() if path[-1] in _TIMED_IN_A_BLOCK},
    names=_NAMES,
    references=("parent",),
    groups={
        "life": "(life(time)?|failures?|reliability|mttf|time_to_failure|ttf|lebensdauer)(_data)?",
        "repair": "(repairs?(_times?)?|corrective(_.*)?|maintainability|restoration|mttr|down_?time"
        "|time_to_repair|ttr|reparatur|instandsetzung|réparation|reparación)(_data)?",
        "inspection": "inspections?|(proof_)?test(s|ing)?",
        "preventive": "(preventive|preventative|planned)(_maintenance)?|pm|overhaul|wartung",
        "coverage": "coverage",
    },
)

_TEXTS = ("description", "start", "need")
# The units of these are the user's own.
_ANY_UNIT = ("capacity", "count", "quantity", "qty", "demand", "buffer_size", "tank_size")
_MEANS = {"life": {"mttf": "mean", "failure_rate": "rate"}, "repair": {"mttr": "mean"}}
# Handbooks write "λ (x 10^6)" over rates per million hours.
_INFLATED = re.compile(r" \* (10\^\+?[0-9]+|1e\+?[0-9]+|10+)(/.*)?")
# Titles that surely hold data, by their start, and the column that may be meant.
_LIKELY = {
    "mttf|mtbf|mean_time_(to|between)_fail": "mttf",
    "mttr|mdt|repair_time|mean_time_to_re": "mttr",
    "failure_rate|lambda|λ|fit$|rate$": "failure_rate",
    "beta|β": "life_shape",
    "eta$|η": "life_scale",
    "(proof_)?test_interval|inspection_interval": "inspection_every",
    "pm_interval|preventive_interval": "preventive_every",
    "vot(e|ing)|redundancy|[km]oon$": "need",
}


@dataclass(frozen=True, kw_only=True)
class Entry:
    """What one row says: of a component, of one of its modes, or of a block."""

    layout: "Layout"
    row: Row
    listed: Listed
    name: str
    mode: str
    parent: str
    keys: dict[str, Any]
    problems: list[Problem]  # the cells that cannot be read

    def cell(self, key: str) -> str:
        return self.row.cell(self.layout.table.columns[self.layout.column_of(key)].position)

    def problem(self, message: str, key: str = "") -> Problem:
        """Place a message at the cell that gives a key, or else at the name."""
        cell = self.listed.cell((key,)) if key else None
        place = self.layout.table.problem(message, self.row, self.layout.column_of(key))
        return replace(place, cell=cell or (place.cell if key else self.listed.cell(())))


class Layout:
    """What each column of one table means."""

    def __init__(self, table: Table, model_keys: dict[str, Any]) -> None:
        own = {k: c._replace(unit=c.unit or "") for k, c in table.columns.items() if k in _ANY_UNIT}
        table.columns |= own
        self.table = table
        self._header = Row(next(iter(table.columns.values())).line, [])
        self._model_keys = model_keys
        self.name = next((key for key in _NAMES if key in table.columns), "")
        if not self.name:
            raise self._refusal('no column is headed "name". Give that title to one.')
        self._known = _PATHS | (_BLOCK_PATHS if "parent" in table.columns else {})
        self._paths = {key: self._known[key] for key in table.columns if key in self._known}
        self._mode, self._above = self._mode_column(), ""
        self.letters: dict[KeyPath, str] = {(): column_name(table.columns[self.name].position)}
        labels = {self._mode: ("mode",), "parent": ("parent",)}
        for key, path in (
            self._paths | {k: labels[k] for k in labels if k in table.columns}
        ).items():
            if path in self.letters:
                raise self._refusal("an earlier column means the same. Keep one.", key)
            self.letters[path] = column_name(table.columns[key].position)
        for group, means in _MEANS.items():
            for key in (key for key in means if key in self._paths):
                self.letters.setdefault((group, means[key]), self.letters[key,])
        self._refuse_mistakes()
        self.warnings = dict(self._doubtful_titles())  # at most one for each column

    def _mode_column(self) -> str:
        """Under "Failure mode", a list with one row for each name may hold any remark."""
        position = self.table.columns[self.name].position
        names = {row.cell(position) for row in self.table.rows} - {""}
        titles = _MODES if len(names) < len(self.table.rows) else _MODES[:1]
        return next((key for key in titles if key in self.table.columns), "mode")

    def column_of(self, key: str) -> str:
        """Name the first column that gives a key of the component, or else that of the names."""
        return next((title for title, path in self._paths.items() if path[0] == key), self.name)

    def _refusal(self, message: str, key: str | None = None) -> ModelError:
        return ModelError([self.table.problem(message, self._header, key)])

    def _refuse_mistakes(self) -> None:
        """Refuse a title that is not known, but looks like one that is."""
        columns = self.table.columns
        for key, column in columns.items():
            is_units = column.position in self.table.unit_columns.values()
            if key == self.name or key in VOCABULARY.keys or is_remark(key) or is_units:
                continue
            likely = [meant for start, meant in _LIKELY.items() if re.match(start, key)]
            likely += difflib.get_close_matches(key, self._known, n=1, cutoff=0.82)
            likely = [meant for meant in likely if meant in self._known]
            if likely and likely[0] not in columns:
                raise self._refusal(
                    f'there is no column {quoted(columns[key].title)}. Did you mean "{likely[0]}"? '
                    'To have it left out, start its title with "Note".',
                    key,
                )

    def _doubtful_titles(self) -> Iterator[tuple[str, Problem]]:
        """Warn of words that have no effect, and of a distribution that may be the repair's."""
        before = ""
        for key, path in self._paths.items():
            column = self.table.columns[key]
            title, message = quoted(column.title), ""
            if column.unit != "" and (path[-1] == "dist" or self._names_laws(key)):
                message = f"what {title} says beside its key is not read."
            elif key in ("dist", "distribution") and before == "mttr" and self._suits_repairs(key):
                message = (
                    f'{title} follows "mttr", but is read as the life\'s. '
                    f'Title it "repair {key}" or "life {key}".'
                )
            if message:
                yield key, self.table.problem(message, self._header, key)
            before = key

    def _words_in(self, key: str) -> set[str]:
        position = self.table.columns[key].position
        return {text.lower() for row in self.table.rows if (text := row.cell(position)).isalpha()}

    def _names_laws(self, key: str) -> bool:
        return key in _MEANS and bool(self._words_in(key))

    def _suits_repairs(self, key: str) -> bool:
        laws = self._words_in(key)
        return "weibull" not in laws and bool(laws - {"exponential"})

    def read(self, row: Row) -> Entry:
        """Read the next row."""
        labels = dict.fromkeys((self.name, self._mode, "parent"), "")
        keys: dict[str, Any] = {}
        problems: list[Problem] = []
        for key, path in (*((label, ()) for label in labels), *self._paths.items()):
            try:
                if not path:
                    text = str(self.table.text(row, key))
                    labels[key] = "" if key != self.name and is_nothing(text) else text
                elif (value := self._value(row, key, path[-1])) is not None:
                    self._put(keys, path, value, row, key)
            except ModelError as error:
                name = labels[self.name]
                place = ("components", name, *path[:1]) if name else ()
                # A fault of the header has no path, so that it is said once.
                problems += (
                    replace(p, path=place if p.line in (row.line, None) else ())
                    for p in error.problems
                )
        name, mode, parent = labels.values()
        if mode and not name and self._above:  # as where a merged cell was saved as CSV
            name = self._above
            message = f"this row has no name, so it is a mode of {quoted(name)}, above it."
            self.warnings.setdefault(self.name, self.table.problem(message, row, self.name))
        self._above = name
        if (keys or mode or parent) and not name and not problems:
            problems.append(
                self.table.problem("this row has no name. Give it one.", row, self.name)
            )
        if self.table.delimiter == ",":
            self._warn_of_split(row)
        return Entry(
            layout=self,
            row=row,
            listed=Listed(self.table.file, row.line, self.letters),
            name=name,
            mode=mode,
            parent=parent,
            keys=_with_means(keys),
            problems=problems,
        )

    @staticmethod
    def can_fail(keys: dict[str, Any]) -> bool:
        return not keys.keys().isdisjoint(
            ("life", "mttf", "failure_rate", "modes", "states", "failed_at_start")
        )

    def _value(self, row: Row, key: str, last: str) -> object:
        text = self.table.text(row, key)
        if is_nothing(text):
            return None
        if last in ("crew", "stock"):
            return self._as_defined(str(text), f"{last}s")
        if key in _TEXTS or last == "dist":
            return _law_name(text) if last == "dist" else str(text)
        if last == "age" and (text[0] == "[" or ";" in text):
            return self._ages(str(text), row, key)
        if text[0] in "{[":
            with self.table.at(row, key):
                if self.table.columns[key].unit != "":
                    raise ModelError(
                        "the header's unit cannot apply to this. Move it to the cells."
                    )
                tree, _, problems = read_tree(text)
                if problems:
                    raise ModelError(problems)
            return tree
        if last in _MEANS and text[0].isalpha():
            return {"dist": _law_name(text)}
        value, unit = self.table.quantity(row, key), self.table.unit(row, key)
        if "$" in str(value) and unit not in ("", "%") and self._is_bare(text):
            return f"({text}){unit}"
        if last.endswith("rate") and _INFLATED.fullmatch(unit):
            title = quoted(self.table.columns[key].title)
            message = f'{title} may mean a factor or a divisor. Write it as in "per 1e6 h".'
            raise self._refusal(message, key)
        return value

    def _ages(self, text: str, row: Row, key: str) -> list[str]:
        """Read "[100, 90]" or "100; 90", with the header's unit for each that has none."""
        unit, listed = self.table.unit(row, key), text.removeprefix("[").removesuffix("]")
        mark = self.table.decimal_mark if ";" in text else "."
        with self.table.at(row, key):
            ages = listed.split(";" if ";" in text else ",")
            return [read_quantity(age.strip(), unit, mark) for age in ages]

    def _warn_of_split(self, row: Row) -> None:
        """Warn where the comma of a life such as 12,500 may have pushed its end into "mttr"."""
        life, repair = map(self.table.columns.get, ("mttf", "mttr"))
        if not life or not repair or repair.position != life.position + 1:
            return
        first, second = row.cell(life.position), row.cell(repair.position)
        joined = f"{first},{second}"
        is_grouped = life.unit == repair.unit and re.fullmatch(r"\d{1,3},\d{3}", joined)
        if is_grouped and int(second) > int(first):
            message = (
                f"the repair is longer than the life, so {joined} may be one number. "
                "Write numbers without commas."
            )
            self.warnings.setdefault("mttf", self.table.problem(message, row, "mttf"))

    def _as_defined(self, name: str, section: str) -> str:
        """Spell a crew or a stock as the model does, if only the way of typing differs."""
        defined = self._model_keys.get(section)
        return spelt_as(name, defined) if isinstance(defined, dict) else name

    def _is_bare(self, expression: str) -> bool:
        """Tell whether parameters give a number with no unit, which then takes its header's."""
        parameters = self._model_keys.get("parameters")
        with suppress(ModelError):
            Values(parameters if isinstance(parameters, dict) else {}, "h").exact(
                expression, NUMBER
            )
            return True
        return False

    def _put(
        self, keys: dict[str, Any], path: tuple[str, ...], value: Any, row: Row, key: str
    ) -> None:
        group = path[0]
        if len(path) > 1:
            value = {path[1]: value}
        earlier = keys.setdefault(group, value)
        if earlier is not value:
            both = isinstance(earlier, dict) and isinstance(value, dict)
            if not both or not earlier.keys().isdisjoint(value):
                message = f'another cell in this row also gives "{group}". Keep one.'
                raise ModelError([self.table.problem(message, row, key)])
            earlier |= value
        if key.startswith("weibull_"):
            keys[group] = {"implied": "weibull"} | keys[group]


def _law_name(text: str) -> str:
    return plain(str(text)).rstrip(".")


def spelt_as(name: str, known: Collection[str]) -> str:
    """Give the one known name that differs only in the way that it is typed, if there is one."""
    alike = [] if name in known else [other for other in known if _folded(other) == _folded(name)]
    return alike[0] if len(alike) == 1 else name


def _folded(name: str) -> str:
    return plain(name).casefold()


def _with_means(keys: dict[str, Any]) -> dict[str, Any]:
    """Let "mttf" and "mttr" give the mean of a distribution that is named beside them."""
    for group, means in _MEANS.items():
        if isinstance(law := keys.get(group), dict):
            if "implied" in law:
                law.setdefault("dist", law.pop("implied"))
            if not law.keys() & {"mean", "rate", "scale", "mu"}:
                name = "value" if str(law.get("dist")).lower() == "fixed" else None
                for column in means.keys() & keys.keys():
                    if (name or means[column]) not in law:
                        law[name or means[column]] = keys.pop(column)
    return keys
