"""YAML or JSON text as plain mappings, lists and strings, with the line of each.

Every scalar but null stays a string, since only its key can tell what it means: `08:00` is a time
of day, `no` may be a name, and `010` is ten.
"""

import json
import re
import sys
from collections.abc import Iterator
from typing import Any

import yaml
from yaml import events

from simdep.model import limits
from simdep.model.errors import KeyPath, ModelError, Problem, quoted

_NULLS = ("~", "null", "Null", "NULL")
_TAGS = {f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "bool", "seq", "map")}
_MERGE = "<<"
_PARSER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)  # the one in C is ten times as fast
_CONTROL = re.compile(
    "[\\0-\\x08\\x0b\\x0c\\x0e-\\x1f\\x7f-\\x9f\\u2028\\u2029\\ud800-\\udfff\\ufffe\\uffff]"
)
_ESCAPED_PAIR = re.compile(r"\\\\|(\\ud[89ab][0-9a-f]{2}\\ud[c-f][0-9a-f]{2})", re.IGNORECASE)
# What to advise, by a phrase in the parser's account of a fault.
_ADVICE = {
    "mapping values": 'Check its indentation, and put any text that holds ": " in quotes.',
    "flow mapping": 'A "," or the closing "}" is missing',
    "flow sequence": 'A "," or the closing "]" is missing',
    "incompatible": 'Remove the "%YAML" line, since this is not YAML 1.2.',
    "scanning an a": 'The name after "&" or "*" takes only A to Z, digits, "_" and "-".',
    "depth": f"Values are nested more than {limits.FILE_NESTING} deep.",
    "escape": 'Put text that holds a "\\" in single quotes.',
    "quoted scalar": "The closing quote is missing",
    "simple key": 'Write "key: value", with a colon and a space.',
    "cannot start any token": "Put a value that starts with a symbol in quotes.",
}
_GENERAL_ADVICE = "Check the indentation, brackets and quotes here and on the line before."


def read_tree(text: str) -> tuple[object, dict[KeyPath, int], list[Problem]]:
    """Return the one document, its lines, and any repeated or empty keys.

    A path has a line only if that differs from the line of its parent.
    """
    builder = _Builder(_events(text))
    return builder.document(), builder.lines, builder.problems


def _events(text: str) -> Iterator[Any]:
    if text.count("\n") + text.count(",") > limits.FILE_VALUES:  # far quicker than parsing
        raise ModelError(
            f'a file has at most {limits.FILE_VALUES:,} lines and commas. Use "count".'
        )
    if control := _CONTROL.search(text):
        message = f"remove the control character U+{ord(control[0]):04X}."
        raise ModelError([Problem(message, line=text.count("\n", 0, control.start()) + 1)])
    if text.lstrip().startswith("{"):
        # JSON writes a character beyond U+FFFF as two escapes, which YAML does not join.
        text = _ESCAPED_PAIR.sub(lambda m: json.loads(f'"{m[1]}"') if m[1] else m[0], text)
    try:
        yield from iter(_PARSER(text).get_event, None)
    except yaml.MarkedYAMLError as error:
        raise ModelError([_syntax_problem(error, text)]) from None
    except UnicodeDecodeError:  # from a "%" escape in a tag
        raise ModelError('tags are not read. Quote any text that starts with "!".') from None


def _syntax_problem(error: Any, text: str) -> Problem:
    account = f"{error.context} {error.problem}"
    advice = next((hint for sign, hint in _ADVICE.items() if sign in account), _GENERAL_ADVICE)
    mark = error.problem_mark or error.context_mark
    if "\t" in text[max(mark.index - mark.column, 0) : mark.index + 1]:
        advice = "Indent with spaces, not tabs."
    elif advice.endswith("missing"):
        advice += f" from what starts here, by line {mark.line + 1}."
        mark = error.context_mark or mark
    elif "simple key" in account:
        mark = error.context_mark
    if text.lstrip().startswith(("//", "/*")):
        advice = 'Start a comment with "#".'
    if "\u00a0" in text:
        advice += " The file holds no-break spaces, as pasted text may: use plain ones."
    return Problem(f"this is not valid YAML. {advice}", line=mark.line + 1)


class _Builder:
    """Builds values from the parser's events, within the limits on nesting and aliases."""

    def __init__(self, stream: Iterator[Any]) -> None:
        self.stream = stream
        self.lines: dict[KeyPath, int] = {}
        self.problems: list[Problem] = []
        self.anchors: dict[str, tuple[object, int, int]] = {}  # value, size and height
        self.size = 0  # values so far, with those that aliases repeat
        self.aliased = 0
        self.deepest = 0

    def document(self) -> object:
        documents: list[object] = []
        for event in self.stream:
            if isinstance(event, events.DocumentStartEvent):
                first = next(self.stream)
                if isinstance(first, events.ScalarEvent) and not first.value:
                    continue
                if documents:
                    raise _fault(event, 'a file holds one model. Remove this "---".')
                documents.append(self.value(first, (), 0))
        return documents[0] if documents else None

    def value(self, event: Any, path: KeyPath, line: int) -> object:
        """Build the value that starts with an event. `line` is that of its key or entry."""
        if isinstance(event, events.AliasEvent):
            return self.alias(event, path)
        if event.tag is not None and event.tag not in _TAGS:
            raise _fault(event, 'tags are not read. Remove it, or quote text that starts with "!".')
        size, deepest, self.deepest = self.size, self.deepest, 0
        self.grow(event, 1, len(path))
        if isinstance(event, events.ScalarEvent):
            value: object = self.scalar(event, path, line)
        elif isinstance(event, events.SequenceStartEvent):
            value = self.sequence(path, line)
        else:
            value = self.mapping(path, line)
        if event.anchor is not None:
            self.anchors[event.anchor] = (value, self.size - size, self.deepest - len(path))
        self.deepest = max(self.deepest, deepest)
        return value

    def alias(self, event: Any, path: KeyPath) -> object:
        if event.anchor not in self.anchors:
            raise _fault(event, f"no anchor {quoted('&' + event.anchor)} is complete before this.")
        value, size, height = self.anchors[event.anchor]
        self.aliased += size
        self.grow(event, size, len(path) + height)
        if self.aliased > limits.ALIASED_VALUES:
            message = f'aliases repeat more than {limits.ALIASED_VALUES:,} values. Use "count".'
            raise _fault(event, message)
        return value

    def grow(self, event: Any, size: int, depth: int) -> None:
        self.size += size
        if self.size - self.aliased > limits.FILE_VALUES:
            raise _fault(event, f'a file holds at most {limits.FILE_VALUES:,} values. Use "count".')
        self.deepest = max(self.deepest, depth)
        if depth > limits.FILE_NESTING:
            raise _fault(event, f"values are nested more than {limits.FILE_NESTING} deep.")

    def scalar(self, event: Any, path: KeyPath, line: int) -> str | None:
        if event.style or event.tag is not None:
            return str(event.value)
        if event.value:
            return None if event.value in _NULLS else sys.intern(event.value)
        if len(path) > 1 and path[-1] != "description":
            self.problems.append(Problem(_why_empty(str(path[-1])), path, line=line))
        return None

    def sequence(self, path: KeyPath, start: int) -> list[object]:
        items: list[object] = []
        while not isinstance(event := next(self.stream), events.SequenceEndEvent):
            if (line := _line(event)) != start:
                self.lines[*path, len(items)] = line
            items.append(self.value(event, (*path, len(items)), line))
        return items

    def mapping(self, path: KeyPath, start: int) -> dict[str, object]:
        entries: dict[str, object] = {}
        merges = False
        while not isinstance(event := next(self.stream), events.MappingEndEvent):
            if not isinstance(event, events.ScalarEvent):
                raise _fault(event, "a key must be a plain name. Check the brackets and colons.")
            key, line = sys.intern(event.value), _line(event)
            merges |= key == _MERGE and not event.style
            if key in entries:
                earlier = self.lines.get((*path, key), start)
                message = f"{quoted(key)} is also given on line {earlier}. Keep one."
                self.problems.append(Problem(message, (*path, key), line=line))
            if line != start:
                self.lines[*path, key] = line
            entries[key] = self.value(next(self.stream), (*path, key), line)
        return self.merged(entries, path, start) if merges else entries

    def merged(self, entries: dict[str, object], path: KeyPath, start: int) -> dict[str, object]:
        """Apply "<<": a mapping's own keys win, and then the first listed."""
        given = entries.pop(_MERGE)
        merged: dict[str, object] = {}
        for base in given if isinstance(given, list) else [given]:
            if not isinstance(base, dict):
                message = 'only a mapping can be merged, as in "<<: *anchor".'
                line = self.lines.get((*path, _MERGE), start)
                raise ModelError([Problem(message, path, line=line)])
            merged |= {key: value for key, value in base.items() if key not in merged}
        return merged | entries


def _why_empty(key: str) -> str:
    if ":" in key:
        return "put a space after the colon."
    if key[:1].isdecimal():
        return "this has no value. If it is part of a number, write that without a comma: 1200.5."
    return "this has no value. Give it one, or remove it."


def _fault(event: Any, message: str) -> ModelError:
    return ModelError([Problem(message, line=_line(event))])


def _line(event: Any) -> int:
    return int(event.start_mark.line) + 1
