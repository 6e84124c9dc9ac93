"""The names that a model's keys mention, found without the model being sound."""

import re
import unicodedata
from collections.abc import Iterator
from typing import Any

from simdep.model.document import NO_SYSTEM
from simdep.model.errors import KeyPath, Problem, quoted, suggest
from simdep.model.expressions import PARAMETER_NAME

_LISTS_OF_NODES = frozenset(
    ("series", "parallel", "of", "fails_if_any", "fails_if_all", "fails_in_order", "standby")
) | {"fails_if_first", "shares", "members", "fails", "seq", "mutex"}
_SECTIONS = {
    "parameter": ("parameters",),
    "crew": ("crews",),
    "stock": ("stocks",),
    "shutdown": ("shutdowns",),
    "component or block": ("components", "blocks"),
}


def texts_in(value: Any, path: KeyPath = ()) -> Iterator[tuple[KeyPath, str]]:
    """Yield each text in plain data, with its path, apart from free text."""
    if isinstance(value, dict | list):
        for key, entry in value.items() if isinstance(value, dict) else enumerate(value):
            yield from texts_in(entry, (*path, key))
    elif isinstance(value, str) and path != ("name",) and path[-1] != "description":
        yield path, unicodedata.normalize("NFC", value).strip()


def unknown_names(keys: dict[str, Any]) -> Iterator[Problem]:
    """Find every mention of a parameter, a crew, a stock or a node that is not defined."""
    known = {kind: _defined(keys, sections) for kind, sections in _SECTIONS.items()}
    if keys.get("system") is None and not keys.get("phases"):
        yield Problem(NO_SYSTEM, ())
    for path, text in texts_in(keys):
        for kind, name in _mentions(path, text):
            if name not in known[kind]:
                section = _SECTIONS[kind][0]
                hint = (
                    suggest(name, known[kind]) if known[kind] else f'Define it under "{section}".'
                )
                yield Problem(f"there is no {kind} {quoted(name)}. {hint}", path)
                break


def _defined(keys: dict[str, Any], sections: tuple[str, ...]) -> dict[str, None]:
    names = (name for section in sections for name in keys.get(section) or ())
    return dict.fromkeys(unicodedata.normalize("NFC", name) for name in names)


def _mentions(path: KeyPath, text: str) -> list[tuple[str, str]]:
    if "$" in text:
        # Within a name, a "$" is a letter like any other.
        is_name = _names_a_node(path) or _resource_named(path)
        names = [] if is_name and text[0] != "$" else re.findall(rf"\$({PARAMETER_NAME})", text)
        if path[0] == "components":  # in a net, a comparison may follow with no space
            names = [re.split("(?<=.)[<>=!]", name)[0] for name in names]
        return [("parameter", name) for name in names]
    if kind := _resource_named(path):
        return [(kind, text)]
    return [("component or block", text.partition(".")[0])] if _names_a_node(path) else []


def _resource_named(path: KeyPath) -> str | None:
    match path:
        case ("components", _, *_, "states" | "places" | "takes" | "gives" | "unless" | "sets", _):
            return None
        case ("components" | "shutdowns" | "stocks", _, *_, "crew") | ("blocks", _, "berth"):
            return "crew"
        case ("components", _, *_, "stock") | ("stocks", _, "from"):
            return "stock"
        case ("components", _, *_, "wait_for"):
            return "shutdown"
    return None


def _names_a_node(path: KeyPath) -> bool:
    match path:
        case ("phases", _, "system"):
            return True
        case ("shutdowns", _, "of" | "trigger" | "restores", *_) | ("crews", _, "works_while"):
            return True
        case (
            ("system",) | ("blocks", _, "fails_unless" | "buffer") | ("dependencies", _, "trigger")
        ):
            return True
        case ("blocks", _, "network", "links", _, 2):
            return True
        case ("blocks" | "common_causes" | "dependencies" | "restrictions", _, key, int()):
            return key in _LISTS_OF_NODES
    return False
