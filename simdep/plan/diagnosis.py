"""All the errors of a model at once.

Building and lowering stop at the first step that fails. So each faulty part is replaced by a sound
stand-in and the model is tried again, and what a stand-in may itself have caused is not reported.
"""

import difflib
import functools
import itertools
import re
from typing import Any

from simdep.formats.draft import Draft
from simdep.model import Model, ModelError
from simdep.model.document import build_model
from simdep.model.errors import KeyPath, Problem
from simdep.plan.lowering import lower
from simdep.plan.references import texts_in, unknown_names

_MOST_TRIES = 8
_MOST_PROBLEMS = 100
_ANY_UNIT = "(stand-in)"
_STAND_INS: dict[str, Any] = {
    "parameters": 1,
    "crews": {},
    "stocks": {"initial": 0},
    "shutdowns": {"first": 1},
    "components": {},
    "blocks": {"series": [_ANY_UNIT]},
    "common_causes": {"members": [_ANY_UNIT], "beta": 0},
    "dependencies": {"trigger": _ANY_UNIT, "fails": [_ANY_UNIT]},
    "phases": {"duration": 1, "counts_as": "up"},
    "measures": "mttf",
}
_LISTS = ("dependencies", "measures")
_SYSTEMS = ("system", "phases")
_LONE_STAND_INS = {"system": _ANY_UNIT, "demand": 1}
_SHAPING = re.compile(r"\b(count|modes|states|standby|shares)\b")  # what references rest on


def all_errors(draft: Draft) -> ModelError:
    """Gather the errors of a faulty draft, in the order of its files."""
    source, trial = draft.source, _Trial(draft.keys)
    found = list(draft.problems)
    for attempt in range(_MOST_TRIES):
        problems = trial.problems(draft)
        reported = {problem.path for problem in found}
        found += (p for p in problems if p.path not in reported and not trial.explains(p))
        if attempt == 0:
            if not _has_its_sections(draft.keys, problems):
                break
            reported = {problem.path for problem in found}
            unknown = (p for p in unknown_names(draft.keys) if p.path not in reported)
            found += itertools.islice(unknown, _MOST_PROBLEMS)
            problems = found
        if len(found) >= _MOST_PROBLEMS or not trial.replace_parts(problems):
            break
    return source.error(found)


def _has_its_sections(keys: dict[str, Any], problems: list[Problem]) -> bool:
    """Without its sections, or in another format, every name in a model would seem unknown."""
    absent = [key for key in Model.model_fields if key in _STAND_INS and key not in keys]
    misspelt = any(
        difflib.get_close_matches(key, absent) for key in keys - Model.model_fields.keys()
    )
    faulty = {problem.path[0] for problem in problems if len(problem.path) == 1}
    return "components" in keys and not misspelt and faulty.isdisjoint(("format", *_STAND_INS))


class _Trial:
    """A copy of a model's keys, in which faulty parts give way to stand-ins."""

    def __init__(self, keys: dict[str, Any]) -> None:
        self.written, self.keys = keys, dict(keys)
        self.replaced: set[KeyPath] = set()
        self.doubtful: set[str] = set()  # names whose stand-ins differ in what others rest on

    def problems(self, draft: Draft) -> list[Problem]:
        try:
            lower(build_model(self.keys, draft.source))
        except ModelError as error:
            return list(error.problems)
        return []

    def explains(self, problem: Problem) -> bool:
        """Tell whether a problem may be the work of a stand-in."""
        part = _part_of(problem.path)
        if not self.replaced:
            return False
        if not part or part in self.replaced:
            return True
        # A beta factor rests on the lives of its units.
        if part[0] == "common_causes" and problem.path[-1] == "beta":
            return any(path[0] == "components" for path in self.replaced)
        texts = texts_in(_value_at(self.written, part), part)
        words = (word for _, text in texts for word in (text, *re.split(r"[-.:$+*/^() ]", text)))
        return not self.doubtful.isdisjoint(words)

    def replace_parts(self, problems: list[Problem]) -> bool:
        """Put stand-ins where the problems are, and tell whether there is more to try."""
        again = set(self.replaced)
        if not again:
            for section in _STAND_INS.keys() & self.keys.keys():
                self.keys[section] = (
                    self.keys[section] or ([] if section in _LISTS else {})
                ).copy()
            self.keys["components"][_ANY_UNIT] = {}
        for problem in problems:
            part = _part_of(problem.path) or ("system",) * self.keys.keys().isdisjoint(_SYSTEMS)
            if len(part) == 2 and part in again:
                self._remove_part(str(part[0]), part[1])
            elif len(part) == 2:
                self._replace_part(str(part[0]), part[1], problem)
            elif part and part[0] not in _STAND_INS:
                self.keys.pop(str(part[0]), None)
                self.keys |= {key: value for key, value in _LONE_STAND_INS.items() if key in part}
            if part:
                self.replaced.add(part)
        return len(self.replaced) > len(again)

    def _replace_part(self, section: str, name: Any, problem: Problem) -> None:
        parts, given = self.keys[section], _value_at(self.written, (section, name))
        given = given if isinstance(given, dict) else {}
        shaping = any(_SHAPING.search(str(word)) for word in (*problem.path[2:], problem.message))
        if section in _LISTS:
            parts[name] = _STAND_INS[section]
        elif section == "components" and not shaping and name not in self.doubtful:
            parts[name] = _outline(given)
        else:
            parts[name] = _STAND_INS[section]
            if section in ("parameters", "components") or shaping or "standby" in given:
                self.doubtful.add(name)
        if section == "blocks":
            # A path through a counted block may lead through this one.
            self.doubtful |= self._counted_blocks

    def _remove_part(self, section: str, name: Any) -> None:
        """Do without a part whose stand-in fails too, as for a fault in its name."""
        if section not in _LISTS and self.keys[section].pop(name, None) is not None:
            self.doubtful.add(name)
            self.replaced.add((section, name, "removed"))

    @functools.cached_property
    def _counted_blocks(self) -> set[str]:
        blocks = self.written["blocks"].items()
        return {name for name, keys in blocks if isinstance(keys, dict) and "count" in keys}


def _outline(component: dict[str, Any]) -> dict[str, Any]:
    """Keep of a component only what references to it rest on."""
    keys: dict[str, Any] = {key: component[key] for key in ("count", "states") if key in component}
    if isinstance(modes := component.get("modes"), dict) and "states" not in keys:
        keys["modes"] = {name: {} for name in modes}
    return keys


def _part_of(path: KeyPath) -> KeyPath:
    return path[:2] if path and path[0] in _STAND_INS else path[:1]


def _value_at(keys: Any, path: KeyPath) -> Any:
    for step in path:
        keys = keys[int(step)] if isinstance(keys, list) else (keys or {}).get(step)
    return keys
