"""Dynamic fault trees in the Galileo format, read as Storm reads them."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from simdep.formats.draft import Draft
from simdep.formats.foreign import Translation, fault
from simdep.model import limits
from simdep.model.errors import Findings, ModelError, Problem, quoted, suggest

_TOKEN = re.compile(
    r'(?P<skip>\s+|//[^\n]*|/\*.*?\*/)|(?P<word>"[^"\n]*"|;|=|(?:[^\s";=/]|/(?![/*]))++)|(?P<open>.)',
    re.DOTALL,
)
_NUMBER = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_VOTE = re.compile(r"([0-9]{1,9})of([0-9]{1,9})|vot([0-9]{1,9})")
_SPARES = {
    "wsp": None,
    "spare": None,
    "csp": 0.0,
    "hsp": 1.0,
}  # with the dormancy that each suggests
_GATES = {"and": "fails_if_all", "or": "fails_if_any"}
_GATES |= dict.fromkeys(("pand", "pand-inc"), "fails_in_order") | dict.fromkeys(_SPARES, "standby")
_DEPENDENCIES = ("fdep", "pdep")
_LIVES = (
    {"lambda"}, {"lambda", "phases"}, {"shape", "rate"}, {"mean", "stddev"}, {"prob"}
)  # fmt: skip
_WITHOUT_EFFECT = {"repl": 1.0, "res": 0.0, "cov": 1.0}
_EVENT = "event"


@dataclass(frozen=True)
class _Element:
    name: str
    line: int
    kind: str  # a gate's, a dependency's, or _EVENT
    children: list[str]
    values: dict[str, str]


def draft_galileo(text: str, file: str, warnings: Iterable[Problem] = ()) -> Draft:
    (top, line), elements = _read_elements(text)
    return _Tree(elements, Translation(file, elements, warnings)).draft(top, line)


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


def _read_elements(text: str) -> tuple[tuple[str, int], dict[str, _Element]]:
    tops: list[tuple[str, int]] = []
    elements: dict[str, _Element] = {}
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


def _read_element(words: list[str], line: int) -> _Element:
    name, *rest = (word.strip('"') if word != '"="' else word for word in words)
    if words[0] == "param" and len(words) == 2:
        raise fault(f'"param" is not read. Write a number in place of {quoted(rest[0])}.', line)
    kind = rest[0].lower() if rest else ""
    if kind == "pdep" and rest[1:2] == ["="]:
        return _Element(name, line, kind, rest[3:], _read_values(rest[:3], line))
    if rest[1:2] == ["="] and not kind.endswith("<"):
        return _Element(name, line, _EVENT, [], _read_values(rest, line))
    if rest[:2] == ["pand<", "="]:
        kind, rest = "pand", rest[1:]
    if not (kind in _GATES or kind == "fdep" or _VOTE.fullmatch(kind)):
        raise fault(
            f"{quoted(name)} is of the kind {quoted(kind)}, which is not read. Those that are: "
            'and, or, 2of3, vot2, pand, wsp, csp, hsp, fdep, pdep=P, and events such as "lambda=1".',
            line,
        )
    if "=" in rest:
        raise fault(f'the gate {quoted(name)} runs into an event. Is a ";" missing?', line)
    return _Element(name, line, kind, rest[1:], {})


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


class _Tree:
    def __init__(self, elements: dict[str, _Element], out: Translation) -> None:
        self.elements, self.out = elements, out
        self.dependencies: list[dict[str, Any]] = []

    def draft(self, top: str, line: int) -> Draft:
        findings = Findings()
        for name, place in [(top, line), *self.references()]:
            with findings.at():
                if name not in self.elements:
                    hint = suggest(name, self.elements)
                    raise fault(f"{quoted(name)} is not defined. {hint}", place)
        findings.raise_any()
        if self.elements[top].kind in _DEPENDENCIES:
            raise fault("a dependency has no output. Name a gate or an event.", line)
        dormant = self.dormant_events(top)
        for element in self.elements.values():
            with findings.at():
                if element.kind == _EVENT:
                    self.add_event(element, dormant.get(element.name))
                elif element.kind in _DEPENDENCIES:
                    self.add_dependency(element)
                else:
                    self.add_gate(element)
        findings.raise_any()
        self.warn_of_dormancy(dormant)
        self.warn_of_repair()
        return self.out.draft(system=self.out.names[top], dependencies=self.dependencies)

    def references(self) -> Iterator[tuple[str, int]]:
        return ((child, e.line) for e in self.elements.values() for child in e.children)

    def inputs(self, gate: _Element) -> list[str]:
        return [name for name in gate.children if self.elements[name].kind not in _DEPENDENCIES]

    def dormant_events(self, top: str) -> dict[str, _Element]:
        """Find the events that may wait as a spare, each with a spare gate above it."""
        always = self.beneath({top: self.elements[top]}, through_spares=False)
        # A repaired first child waits like any other.
        first = 0 if self.has_repair() else 1
        gates = [gate for gate in self.elements.values() if gate.kind in _SPARES]
        spares = {name: gate for gate in gates for name in self.inputs(gate)[first:]}
        return {
            name: gate
            for name, gate in self.beneath(spares, through_spares=True).items()
            if name not in always and self.elements[name].kind == _EVENT
        }

    def beneath(self, starts: dict[str, _Element], *, through_spares: bool) -> dict[str, _Element]:
        found, pending = dict(starts), list(starts)
        while pending:
            element = self.elements[pending.pop()]
            if through_spares or element.kind not in _SPARES:
                fresh = [name for name in self.inputs(element) if name not in found]
                found |= dict.fromkeys(fresh, found[element.name])
                pending += fresh
        return found

    def has_repair(self) -> bool:
        return any(float(e.values.get("repair", 0)) for e in self.elements.values())

    def add_event(self, event: _Element, spare_gate: _Element | None) -> None:
        values = {k: v for k, v in event.values.items() if _WITHOUT_EFFECT.get(k) != float(v)}
        dormancy, repair = values.pop("dorm", None), values.pop("repair", "0")
        keys = _life(values, event)
        if float(repair):
            keys["repair"] = {"dist": "exponential", "rate": repair}
        if dormancy and spare_gate and "prob" not in values:
            keys["dormancy"] = dormancy
        self.out.add("components", self.out.names[event.name], keys, event.line)

    def add_gate(self, gate: _Element) -> None:
        members = [self.out.names[name] for name in self.inputs(gate)]
        if not members:
            raise fault(f"the gate {quoted(gate.name)} has no inputs. List some.", gate.line)
        keys: dict[str, Any]
        if vote := _VOTE.fullmatch(gate.kind):
            if vote[2] and int(vote[2]) != len(gate.children):
                message = f'"{gate.kind}" needs {vote[2]} inputs, not {len(gate.children)}.'
                raise fault(message, gate.line)
            keys = {"fails_if": int(vote[1] or vote[3]), "of": members}
        elif gate.kind in _SPARES:
            keys = {"standby": members, "dormancy": "hot"}
        else:
            distinct = list(dict.fromkeys(members))
            keys = {_GATES[gate.kind]: distinct if gate.kind in ("and", "or") else members}
        self.out.add("blocks", self.out.names[gate.name], keys, gate.line)

    def add_dependency(self, dependency: _Element) -> None:
        if len(dependency.children) < 2 or self.inputs(dependency) != dependency.children:
            message = "a dependency takes a gate or an event as its trigger, and then its events."
            raise fault(message, dependency.line)
        for name in dependency.children[1:]:
            if self.elements[name].kind != _EVENT:
                message = f"{quoted(name)} is a gate, and only events can depend on a trigger."
                raise fault(message, dependency.line)
        trigger, *fails = (self.out.names[name] for name in dependency.children)
        keys: dict[str, Any] = {"trigger": trigger, "fails": list(dict.fromkeys(fails))}
        if "pdep" in dependency.values:
            keys["probability"] = dependency.values["pdep"]
        self.out.lines["dependencies", len(self.dependencies)] = dependency.line
        self.dependencies.append({"description": dependency.name, **keys})

    def warn_of_dormancy(self, dormant: dict[str, _Element]) -> None:
        found: dict[str, list[_Element]] = {}
        for event in (event for event in self.elements.values() if event.name in dormant):
            given, gate = event.values.get("dorm"), dormant[event.name]
            if "prob" in event.values:
                note = '"dorm" has no effect on "prob"' if given and float(given) != 1 else ""
            elif given is None:
                note = '"dorm" is missing, and is taken as 1 (hot), where DFTCalc takes 0'
            else:
                differs = _SPARES[gate.kind] not in (None, float(given))
                note = f'"dorm" counts, and not the gate\'s "{gate.kind}"' if differs else ""
            if note:
                found.setdefault(note, []).append(event)
        for note, events in found.items():
            names = ", ".join(quoted(event.name) for event in events[:5])
            more = f" and {len(events) - 5:,} more" if len(events) > 5 else ""
            self.out.warn(f"{note}: {names}{more}.", events[0].line)

    def warn_of_repair(self) -> None:
        static = (_EVENT, "and", "or")
        kinds = (e for e in self.elements.values() if e.kind not in static)
        dynamic = next((e for e in kinds if not _VOTE.fullmatch(e.kind)), None)
        if dynamic and self.has_repair():
            message = (
                "tools differ on repair beneath dynamic gates. Here a repaired event waits as a "
                "spare, pand goes by the latest failures, and a dependency acts only as its trigger "
                "fails."
            )
            self.out.warn(message, dynamic.line)


def _life(values: dict[str, str], event: _Element) -> dict[str, Any]:
    for key in values:
        if not any(key in keys for keys in _LIVES):
            message = f"{quoted(key)}, of the event {quoted(event.name)}, is not read. Remove it."
            raise fault(message, event.line)
    if set(values) not in _LIVES:
        raise fault(
            f"the event {quoted(event.name)} needs one of: lambda; lambda and phases; "
            "shape and rate; mean and stddev; prob.",
            event.line,
        )
    if "prob" in values:
        return {"failed_at_start": values["prob"]}
    if "shape" in values:
        return {"life": {"dist": "weibull", "shape": values["shape"], "scale": values["rate"]}}
    if "mean" in values:
        return {"life": {"dist": "lognormal", "mu": values["mean"], "sigma": values["stddev"]}}
    rate, phases = values["lambda"], values.get("phases", "1")
    if float(phases) == 1 or not float(rate):
        return {"failure_rate": rate}
    return {"life": {"dist": "erlang", "stages": phases, "mean": f"{phases} / {rate}"}}
