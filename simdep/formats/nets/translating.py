"""What the readers of nets share: names, expressions, arcs and priorities in our terms."""

import re
from collections.abc import Iterable, Set
from dataclasses import replace
from typing import Any

from simdep.formats.draft import Draft
from simdep.formats.foreign import Translation, allowed_name
from simdep.formats.openpsa.elements import Element
from simdep.model import limits
from simdep.model.errors import ModelError, Problem, quoted, suggest
from simdep.model.expressions import NUMERAL

_NET = "components", "net"
_TOKEN = re.compile(rf"{NUMERAL}|#\([^()]*\)|#?[^\W\d]\w*|&&|\|\||[<>=!]=|\S")
_WORDS = {"&&": "and", "||": "or", "!": "not", "[": "(", "]": ")", "=": "=="}
_WORDS |= {word: word for word in ("min", "max", "floor", "true", "false")}


def coloured(element: Element) -> ModelError:
    return element.fault(
        "belongs to a coloured net, which is not read. Unfold it into a net with plain tokens, "
        "as GreatSPN can."
    )


class NetTranslation(Translation):
    """Collects the one component that stands for a foreign net. Elements go by their own names."""

    def __init__(self, file: str, warnings: Iterable[Problem], given: Set[str]) -> None:
        super().__init__(file, ("down", "page"), warnings)
        self.given = given  # the parameters that the user sets
        self.parameters: dict[str, str] = {"down": "false"}
        self.places: dict[str, str] = {}
        self.transitions: dict[str, dict[str, Any]] = {}
        self._parameter_names: dict[str, str] = {}
        self._tokens: dict[str, str] = {}

    def declare(self, name: str, element: Element) -> None:
        """Name a parameter, which expressions may then use."""
        if name in self._parameter_names:
            raise element.fault(f"{quoted(name)} is defined twice. Rename one.")
        self._parameter_names[name] = ours = self.fresh(re.sub(r"\W", "_", name))
        self.lines["parameters", ours] = element.line
        if ours != name:
            self.warn(f'{quoted(name)} is called "{ours}" here.', element.line)

    def define(self, name: str, value: str, element: Element) -> None:
        self.parameters[self._parameter_names[name]] = value and self.expression(value, element)

    def add_place(self, key: str, name: str, tokens: str, element: Element) -> None:
        self.places[key] = ours = self._new_name(key, name, self._tokens.keys(), element)
        self._tokens[ours] = self.expression(tokens, element)
        self.lines[(*_NET, "places", ours)] = element.line

    def add_transition(self, key: str, name: str, keys: dict[str, Any], element: Element) -> None:
        taken = {each["name"] for each in self.transitions.values()}
        self.lines[(*_NET, "transitions", len(self.transitions))] = element.line
        self.transitions[key] = {"name": self._new_name(key, name, taken, element), **keys}

    def _new_name(self, key: str, name: str, taken: Set[str], element: Element) -> str:
        if key in self.places or key in self.transitions:
            raise element.fault(f"{quoted(key)} is defined twice. Rename one.")
        ours = allowed_name(name)
        while ours in taken:
            ours = self.fresh(allowed_name(key))
        if ours != name:
            self.warn(f'{quoted(name)} is called "{ours}" here.', element.line)
        return ours

    def add_arc(self, kind: str, place: str, transition: str, tokens: str, at: Element) -> None:
        """Add one that a transition `takes` or `gives`, or fires `unless` it finds."""
        for name, known, what in (
            (place, self.places, "place"),
            (
                transition,
                self.transitions,
                "transition",
            ),
        ):
            if name not in known:
                raise at.fault(
                    f"needs a {what}, and {quoted(name)} is none. {suggest(name, known)}"
                )
        number = self.expression(tokens, at)
        if kind == "unless" and not number.isdecimal():  # in these files, 0 is no arc
            self.add_guard(transition, f"({number}) == 0 or ({self.places[place]}) < ({number})")
        elif number != "0":
            arcs = self.transitions[transition].setdefault(kind, {})
            if (other := arcs.get(self.places[place])) is not None:
                number = f"min({other}, {number})" if kind == "unless" else f"{other} + ({number})"
            arcs[self.places[place]] = number

    def add_guard(self, transition: str, guard: str) -> None:
        keys = self.transitions[transition]
        keys["if"] = f"({keys['if']}) and ({guard})" if "if" in keys else guard

    def expression(self, text: str, element: Element) -> str:
        def ours(token: str) -> str:
            if token[0] == "#" and token != "#":
                name = token[1:].strip("() ")
                return f"({self.places.get(name, name)})"
            if token in self._parameter_names:
                return f"${self._parameter_names[token]}"
            if token in "<>" and re.search(r"<[^<>]*>|\bAll\b", text) and "#" not in text:
                raise coloured(element)
            if token.isidentifier() and token.lower() not in _WORDS:
                hint = suggest(token, self._parameter_names)
                raise element.fault(f"uses {quoted(token)}, which is not defined or read. {hint}")
            return _WORDS.get(token.lower(), token)

        if not text.strip():
            raise element.fault("has an empty value. Give a number.")
        return " ".join(map(ours, _TOKEN.findall(text)))

    def finish(self) -> Draft:
        transitions = list(self.transitions.values())
        if not self.places:
            raise ModelError("the net has no places. Add one.")
        ranks = {each["priority"] for each in transitions if "priority" in each}
        is_plain = all(rank.isdecimal() and len(rank) < 7 for rank in ranks)
        top = max(map(int, ranks), default=0) + 1 if is_plain else limits.WHOLE_NUMBER
        for keys in transitions:
            if "priority" in keys:  # the higher wins there, and the lower here
                rank = keys["priority"]
                keys["priority"] = top - int(rank) if is_plain else f"{top} - ({rank})"
            if keys.get("servers") == "all" and "takes" not in keys:
                keys["servers"] = 1
        net = {"places": self._tokens, "transitions": transitions, "down_if": "$down"}
        self.sections["components"]["net"] = net
        draft = self.draft(parameters=self.parameters, system="net")
        return replace(draft, source=replace(draft.source, choices=("page",)))
