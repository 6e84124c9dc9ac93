"""Boolean formulas as blocks. Constants are worked out, so that no cut set holds one."""

import functools
from collections.abc import Callable, Sequence
from typing import Any

from simdep.formats.foreign import Translation
from simdep.formats.openpsa.definitions import EVENTS, Definition
from simdep.formats.openpsa.elements import Element
from simdep.formats.openpsa.expressions import truth
from simdep.model.errors import quoted

REFERENCES = ("event", *EVENTS)

Keys = dict[str, Any]
Term = bool | str | Keys
"""A constant, the name of a node, or a block that has no name yet."""


class Formulas:
    def __init__(self, out: Translation, find: Callable[[Element, str], Definition]) -> None:
        self.out, self.find = out, find
        self.terms: dict[str, bool | str] = {}  # for each event so far
        self.negations: dict[str, str] = {}

    def add_gate(self, gate: Definition) -> None:
        """Add a gate whose inputs have all been added."""
        self.gate, name = gate, self.out.names[gate.name]
        term = self.term(gate.element.arguments(1)[0])
        self.terms[gate.name] = term if isinstance(term, bool) else name
        if isinstance(term, bool):
            term = {"fails_if_any" if term else "fails_if_all": self.opposites}
        keys = term if isinstance(term, dict) else {"fails_if_any": [term]}
        label = {"description": gate.element.label} if gate.element.label else {}
        self.out.add("blocks", name, label | keys, *gate.element.place)

    @functools.cached_property
    def opposites(self) -> list[str]:
        """Two nodes of which just one is down, from which to make a gate that is constant."""
        unit = self.out.add("components", self.out.fresh("never"), {}, *self.gate.element.place)
        return [unit, self.negation(unit)]

    def term(self, formula: Element) -> Term:
        if formula.tag in REFERENCES:
            return self.terms[self.find(formula, self.gate.home).name]
        if formula.tag == "constant":
            return truth(formula)
        counts = {"not": (1,), "null": (1,), "imply": (2,)}.get(formula.tag, ())
        if formula.tag not in _CONNECTIVES:
            raise formula.unread()
        inputs = [self.named(self.term(child)) for child in formula.arguments(*counts)]
        return self.connect(formula, inputs)

    def connect(self, formula: Element, inputs: list[bool | str]) -> Term:
        match formula.tag:
            case "and" | "null":
                return self.all_of(inputs)
            case "or":
                return self.any_of(inputs)
            case "nand":
                return self.negated(self.all_of(inputs))
            case "nor" | "not":
                return self.negated(self.any_of(inputs))
            case "imply":
                return self.any_of([self.negated(inputs[0]), inputs[1]])
            case "xor":
                return functools.reduce(self.differ, inputs[1:], self.any_of(inputs[:1]))
            case "iff":
                odd = functools.reduce(self.differ, inputs[1:], self.any_of(inputs[:1]))
                return odd if len(inputs) % 2 else self.negated(odd)
        names = [name for name in inputs if isinstance(name, str)]
        if len(set(names)) < len(names):
            raise formula.fault("lists an event twice. Keep one.")
        enough = _at_least(_whole(formula, "min", len(inputs)), inputs)
        if formula.tag == "atleast":
            return enough
        too_many = _at_least(_whole(formula, "max", len(inputs)) + 1, inputs)
        return self.all_of([enough, self.negated(too_many)])

    def any_of(self, terms: Sequence[Term]) -> Term:
        return _at_least(1, list(dict.fromkeys(map(self.named, terms))))

    def all_of(self, terms: Sequence[Term]) -> Term:
        distinct = list(dict.fromkeys(map(self.named, terms)))
        return _at_least(len(distinct), distinct)

    def differ(self, first: Term, second: Term) -> Term:
        a, b = self.named(first), self.named(second)
        return self.any_of([self.all_of([a, self.negated(b)]), self.all_of([self.negated(a), b])])

    def negated(self, term: Term) -> bool | str:
        named = self.named(term)
        return not named if isinstance(named, bool) else self.negation(named)

    def negation(self, name: str) -> str:
        if name not in self.negations:
            self.negations[name] = self.add_part(f"not_{name}", {"fails_unless": name})
        return self.negations[name]

    def named(self, term: Term) -> bool | str:
        stem = self.out.names[self.gate.name]
        return self.add_part(stem, term) if isinstance(term, dict) else term

    def add_part(self, stem: str, keys: Keys) -> str:
        return self.out.add("blocks", self.out.fresh(stem[:180]), keys, *self.gate.element.place)


_CONNECTIVES = (
    "and", "or", "not", "null", "nand", "nor", "imply", "xor", "iff", "atleast", "cardinality"
)  # fmt: skip


def _at_least(number: int, inputs: Sequence[bool | str]) -> Term:
    names = [name for name in inputs if isinstance(name, str)]
    number -= sum(term is True for term in inputs)
    if not 0 < number <= len(names):
        return number <= 0
    if len(names) == 1:
        return names[0]
    if number in (1, len(names)):
        return {"fails_if_any" if number == 1 else "fails_if_all": names}
    return {"fails_if": number, "of": names}


def _whole(formula: Element, attribute: str, most: int) -> int:
    text = formula[attribute]
    if not (text.isdecimal() and len(text) < 10 and int(text) <= most):
        raise formula.fault(f'takes a "{attribute}" from 0 to {most}, not {quoted(text)}.')
    return int(text)
