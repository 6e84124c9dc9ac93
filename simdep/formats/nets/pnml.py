"""A place/transition net in PNML, with the rates and weights that PIPE adds."""

import re
from collections.abc import Iterator
from typing import Any

from simdep.formats.nets.translating import NetTranslation, coloured
from simdep.formats.openpsa.elements import Element
from simdep.model.errors import quoted

_OF_COLOURS = ("declaration", "hlinitialMarking", "hlinscription", "condition")
_INHIBITS = ("inhibition", "inhibitor")


def read_pnml(page: Element, net: NetTranslation) -> None:
    if re.search("symmetric|highlevel|hlpn|colou?red", page.attributes.get("type", "").lower()):
        raise coloured(page)
    for element in page.descendants():
        if element.tag in _OF_COLOURS:
            raise coloured(element)
    parameters = [*_objects(page, "definition"), *_objects(page, "rateparameter")]
    for node in parameters:
        net.declare(node.attributes.get("name") or node["id"], node)
    for node in parameters:
        net.define(node.attributes.get("name") or node["id"], node["expression"], node)
    for node in _objects(page, "place"):
        tokens = _count(node, "initialMarking", "0")
        net.add_place(node["id"], _label(node, "name", node["id"]), tokens, node)
    transitions = list(_objects(page, "transition"))
    if transitions and not any(_label(node, "timed", "") for node in transitions):
        raise page.fault("has no times. Give each transition <timed> and <rate>, as PIPE does.")
    for node in transitions:
        net.add_transition(node["id"], _label(node, "name", node["id"]), _timing(node, net), node)
    _read_arcs(page, net)
    for node in _objects(page, "place"):
        if (most := net.expression(_label(node, "capacity", "0"), node)) != "0":
            _limit(net.places[node["id"]], most, net)


def _objects(page: Element, tag: str) -> Iterator[Element]:
    for child in page.children:
        if child.tag == "page":
            yield from _objects(child, tag)
        elif child.tag == tag:
            yield child


def _label(node: Element, tag: str, default: str) -> str:
    for label in (child for child in node.children if child.tag == tag):
        texts = (child.label for child in label.children if child.tag in ("value", "text"))
        return next(texts, label.attributes.get("value", label.label)) or default
    return default


def _count(node: Element, tag: str, default: str) -> str:
    """Read tokens, which PIPE writes by colour: "Default,1"."""
    text = _label(node, tag, default)
    if not re.match(r"\w[\w ]*,", text):
        return text
    if text[0].isdigit():
        raise node.fault(f"has the count {quoted(text)}. Write one whole number.")
    colour, *rest = (part.strip() for part in text.split(","))
    if colour != "Default" or any(number != "0" for number in rest[2::2]):
        raise coloured(node)
    return rest[0]


def _flag(node: Element, tag: str) -> bool:
    if (text := _label(node, tag, "false").lower()) not in ("true", "false"):
        raise node.fault(f"has <{tag}> {quoted(text)}. Write true or false.")
    return text == "true"


def _timing(node: Element, net: NetTranslation) -> dict[str, Any]:
    rate = net.expression(_label(node, "rate", "1"), node)
    if _flag(node, "timed"):
        return {"rate": rate, "servers": "all" if _flag(node, "infiniteServer") else 1}
    return {"weight": rate, "priority": net.expression(_label(node, "priority", "1"), node)}


def _read_arcs(page: Element, net: NetTranslation) -> None:
    stand_ins = [*_objects(page, "referencePlace"), *_objects(page, "referenceTransition")]
    originals = {node["id"]: node["ref"] for node in stand_ins}
    for arc in _objects(page, "arc"):
        source, target = arc["source"], arc["target"]
        for _ in originals:
            source, target = originals.get(source, source), originals.get(target, target)
        kind = _label(arc, "type", _label(arc, "arctype", arc.attributes.get("type", "normal")))
        tokens = _count(arc, "inscription", "1")
        if kind.lower() in _INHIBITS:
            net.add_arc("unless", source, target, tokens, arc)
        elif kind.lower() != "normal":
            raise arc.fault(f'has the type {quoted(kind)}, not "normal" or "inhibition".')
        elif source in net.transitions:
            net.add_arc("gives", target, source, tokens, arc)
        else:
            net.add_arc("takes", source, target, tokens, arc)


def _limit(place: str, most: str, net: NetTranslation) -> None:
    """Bar the firings that would leave a place with more than its capacity."""
    for key, keys in net.transitions.items():
        if given := keys.get("gives", {}).get(place):
            taken = keys.get("takes", {}).get(place, 0)
            net.add_guard(key, f"({place}) + ({given}) - ({taken}) <= {most}")
