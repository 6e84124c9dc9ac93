"""The statements of a Galileo file."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from simdep.formats.foreign import fault
from simdep.model import limits
from simdep.model.errors import Findings, ModelError, quoted

_TOKEN = re.compile(
    r'(?P<skip>\s+|//[^\n]*|/\*.*?\*/)|(?P<word>"[^"\n]*"|;|=|(?:[^\s";=/]|/(?![/*]))++)|(?P<open>.)',
    re.DOTALL,
)
_NUMBER = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
VOTE = re.compile(r"([0-9]{1,9})of([0-9]{1,9})|vot([0-9]{1,9})")
# For each spelling of the spare gate, the dormancy that it suggests.
SPARES = {"wsp": None, "spare": None, "csp": 0.0, "hsp": 1.0}
GATES = {"and": "fails_if_all", "or": "fails_if_any"}
EXCLUSIVE = ("-excl", "-ex", "<")
_ENDINGS = ("", "-incl", "-inc", "<=", *EXCLUSIVE)
PRIORITIES = {f"pand{ending}": "fails_in_order" for ending in _ENDINGS}
PRIORITIES |= {f"por{ending}": "fails_if_first" for ending in _ENDINGS}
GATES |= PRIORITIES | dict.fromkeys(SPARES, "standby")
DEPENDENCIES = ("fdep", "pdep")
RESTRICTIONS = ("seq", "mutex")
WITHOUT_OUTPUT = (*DEPENDENCIES, *RESTRICTIONS)
EVENT = "event"


@dataclass(frozen=True)
class Element:
    name: str
    line: int
    kind: str  # a gate's, a dependency's, a restriction's, or EVENT
    children: list[str]
    values: dict[str, str]


def _statements(text: str) -> Iterator[tuple[int, list[str]]]:
    line = start = 1
    words: list[str] = []
    count = 0
    for token in _TOKEN.finditer(text):
        if token["open"]:
            raise fault("a quote or a comment starts here and does not end. Close it.", line)
        if token["skip"]:
            line += token["skip"].count("\n")
        elif token["word"] != ";":
            start = start if words else line
            words.append(token["word"])
            if (count := count + 1) > limits.FILE_VALUES:
                raise fault(f"a file holds at most {limits.FILE_VALUES:,} words.", line)
        elif words:
            yield start, words
            words = []
    if words:
        raise fault('this statement has no ";" at its end. Add one.', start)


def read_elements(text: str) -> tuple[tuple[str, int], dict[str, Element]]:
    tops: list[tuple[str, int]] = []
    elements: dict[str, Element] = {}
    findings = Findings()
    for line, words in _statements(text):
        with findings.at():
            if words[0].lower() == "toplevel":
                if tops or len(words) != 2:
                    raise fault('write "toplevel" once, with one name and a ";".', line)
                tops.append((words[1].strip('"'), line))
                continue
            element = _read_element(words, line)
            if earlier := elements.get(element.name):
                message = (
                    f"{quoted(element.name)} is also defined on line {earlier.line}. Keep one."
                )
                raise fault(message, line)
            elements[element.name] = element
    findings.raise_any()
    if not tops:
        raise ModelError('there is no top event. Name it, as in: toplevel "System";')
    return tops[0], elements


def _read_element(words: list[str], line: int) -> Element:
    name, *rest = (word.strip('"') if word != '"="' else word for word in words)
    if words[0] == "param" and len(words) == 2:
        raise fault(f'"param" is not read. Write a number in place of {quoted(rest[0])}.', line)
    kind = rest[0].lower() if rest else ""
    if kind == "pdep" and rest[1:2] == ["="]:
        return Element(name, line, kind, rest[3:], _read_values(rest[:3], line))
    if rest[1:2] == ["="] and not kind.endswith("<"):
        return Element(name, line, EVENT, [], _read_values(rest, line))
    if rest[1:2] == ["="]:
        kind, rest = f"{kind}=", [kind, *rest[2:]]
    if not (kind in GATES or kind in ("fdep", *RESTRICTIONS) or VOTE.fullmatch(kind)):
        raise fault(
            f"{quoted(name)} is of the kind {quoted(kind)}, which is not read. Those that are: "
            "and, or, 2of3, vot2, pand, pand-excl, por, por-excl, wsp, csp, hsp, fdep, pdep=P, "
            'seq, mutex, and events like "lambda=1".',
            line,
        )
    if "=" in rest:
        raise fault(f'the gate {quoted(name)} runs into an event. Is a ";" missing?', line)
    return Element(name, line, kind, rest[1:], {})


def _read_values(words: list[str], line: int) -> dict[str, str]:
    values = {}
    for start in range(0, len(words), 3):
        key, *rest = words[start : start + 3]
        if len(rest) < 2 or rest[0] != "=":
            raise fault(f'{quoted(key)} is not of the form key=value. Is a ";" missing?', line)
        if len(rest[1]) > limits.EXPRESSION_LENGTH or not _NUMBER.fullmatch(rest[1]):
            message = f"{quoted(key)} takes a number such as 0.5 or 1e-3, not {quoted(rest[1])}."
            raise fault(message, line)
        if key.lower() in values:
            raise fault(f"{quoted(key)} is given twice. Keep one.", line)
        values[key.lower()] = rest[1]
    return values
