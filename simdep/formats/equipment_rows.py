"""The columns of an equipment list, and the component that one of its rows describes."""

import difflib
import re
from contextlib import suppress
from dataclasses import replace
from typing import Any

from simdep.formats.cells import is_nothing
from simdep.formats.grids import column_name
from simdep.formats.tables import Row, Table
from simdep.formats.yaml_tree import read_tree
from simdep.model import Component, Coverage, Inspection, Preventive
from simdep.model.errors import KeyPath, ModelError, Problem, quoted
from simdep.model.quantities import NUMBER, Values

_LAW_KEYS = "dist shape scale location mean sd mu sigma rate stages low mode high value"
_GROUPS = {
    "life": _LAW_KEYS.split(),
    "repair": _LAW_KEYS.split(),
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
EXPECTED = (*_NAMES, *_PATHS)

_TEXTS = ("description", "start", "dist")
_ANY_UNIT = ("capacity", "count", "quantity", "qty")  # whose units are the user's own
_MEANS = {"life": {"mttf": "mean", "failure_rate": "rate"}, "repair": {"mttr": "mean"}}
_REMARK = re.compile("note|comment|remark")
# Titles that surely hold data, by their start, and the column that may be meant.
_LIKELY = {
    "mttf|mtbf|mean_time_(to|between)_fail": "mttf",
    "mttr|mdt|repair_time|mean_time_to_re": "mttr",
    "failure_rate|lambda|λ|fit$|rate$": "failure_rate",
    "beta|β": "life_shape",
    "eta$|η": "life_scale",
    "(proof_)?test_interval|inspection_interval": "inspection_every",
    "pm_interval|preventive_interval": "preventive_every",
}


class Layout:
    """What each column of one table means."""

    def __init__(self, table: Table, model_keys: dict[str, Any]) -> None:
        own = {k: c._replace(unit=c.unit or "") for k, c in table.columns.items() if k in _ANY_UNIT}
        self.table = replace(table, columns=table.columns | own)
        self._header = Row(next(iter(table.columns.values())).line, [])
        self._model_keys = model_keys
        self.name = next((key for key in _NAMES if key in table.columns), "")
        if not self.name:
            raise self._refusal('no column is headed "name". Give that title to one.')
        self._paths = {key: _PATHS[key] for key in table.columns if key in _PATHS}
        self.letters: dict[KeyPath, str] = {(): column_name(table.columns[self.name].position)}
        for key, path in self._paths.items():
            if path in self.letters:
                raise self._refusal("an earlier column means the same. Keep one.", key)
            self.letters[path] = column_name(table.columns[key].position)
        self.warnings = self._unread()

    def _refusal(self, message: str, key: str | None = None) -> ModelError:
        return ModelError([self.table.problem(message, self._header, key)])

    def _unread(self) -> list[Problem]:
        """Refuse a title that looks like a slip, and warn of the others that are not known."""
        columns = self.table.columns
        unread = [k for k in columns if k not in (self.name, *self._paths) and not _REMARK.match(k)]
        for key in unread:
            likely = [meant for start, meant in _LIKELY.items() if re.match(start, key)]
            likely += difflib.get_close_matches(key, _PATHS, n=1, cutoff=0.82)
            if likely and likely[0] not in columns:
                raise self._refusal(
                    f'there is no column {quoted(columns[key].title)}. Did you mean "{likely[0]}"? '
                    'To have it left out, start its title with "Note".',
                    key,
                )
        titles = ", ".join(quoted(columns[key].title) for key in unread[:20])
        message = (
            f'these columns are not read: {titles}. Titles that start with "Note" pass quietly.'
        )
        return [self.table.problem(message, self._header)] if unread else []

    def read(self, row: Row) -> tuple[str, dict[str, Any], list[Problem]]:
        """Return a row's name, the keys of its component, and the cells that cannot be read."""
        name = ""
        keys: dict[str, Any] = {}
        problems: list[Problem] = []
        for key, path in ((self.name, ()), *self._paths.items()):
            try:
                if not path:
                    name = str(self.table.text(row, key))
                elif (value := self._value(row, key, path[-1])) is not None:
                    self._put(keys, path, value, row, key)
            except ModelError as error:
                place = ("components", name, *path[:1]) if name else ()
                own = self.table.columns[key].unit is not None  # or else the header's, said once
                problems += (replace(p, path=place if own else ()) for p in error.problems)
        if keys and not name and not problems:
            problems.append(
                self.table.problem("this row has no name. Give it one.", row, self.name)
            )
        return name, _with_means(keys), problems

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
        if last in _TEXTS:
            return str(text)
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
            return {"dist": str(text)}
        value, unit = self.table.quantity(row, key), self.table.columns[key].unit
        if "$" in str(value) and unit not in ("", "%") and self._is_bare(text):
            return f"({text}){unit}"
        return value

    def _as_defined(self, name: str, section: str) -> str:
        """Spell a crew or a stock as the model does, if only the letter case differs."""
        defined = self._model_keys.get(section)
        if not isinstance(defined, dict) or name in defined:
            return name
        alike = [other for other in defined if other.casefold() == name.casefold()]
        return alike[0] if len(alike) == 1 else name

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
