"""A page of a GreatSPN project."""

import re
from typing import Any

from simdep.formats.nets.translating import NetTranslation, coloured
from simdep.formats.openpsa.elements import Element
from simdep.model.errors import quoted

_ARCS = {"INPUT": "takes", "OUTPUT": "gives", "INHIBITOR": "unless"}
_NODES = ("place", "transition", "constant", "template", "text-box")
_SERVERS = {"infinite": "all", "single": "1"}


def read_pnpro(page: Element, net: NetTranslation) -> None:
    nodes = [node for group in page.children if group.tag == "nodes" for node in group.children]
    for node in nodes:
        if node.tag.startswith("color") or node.attributes.get("domain", "").strip():
            raise coloured(node)
        if node.tag not in _NODES:
            raise node.fault("is not read. Remove it.")
    _read_parameters([node for node in nodes if node.tag in ("constant", "template")], net)
    for place in (node for node in nodes if node.tag == "place"):
        if _value(place, "type", "DISCRETE") != "DISCRETE":
            raise place.fault(f"{quoted(place['name'])} holds fluid, which is not read.")
        net.add_place(place["name"], place["name"], _value(place, "marking", "0"), place)
    for node in (node for node in nodes if node.tag == "transition"):
        net.add_transition(node["name"], node["name"], _timing(node, net), node)
        if (guard := net.expression(_value(node, "guard", "true"), node)) != "true":
            net.add_guard(node["name"], guard)
    for arc in (arc for group in page.children if group.tag == "edges" for arc in group.children):
        kind = _value(arc, "kind", _value(arc, "type", "")).upper()
        if kind not in _ARCS:
            raise arc.fault(f"has the kind {quoted(kind)}, not INPUT, OUTPUT or INHIBITOR.")
        ends = (arc["head"], arc["tail"]) if kind == "OUTPUT" else (arc["tail"], arc["head"])
        net.add_arc(_ARCS[kind], *ends, _value(arc, "mult", "1"), arc)


def _value(element: Element, attribute: str, default: str) -> str:
    return element.attributes.get(attribute, "").strip() or default


def _read_parameters(nodes: list[Element], net: NetTranslation) -> None:
    for node in nodes:
        net.declare(node["name"], node)
    for node in nodes:
        name = node["name"]
        value = node["value"] if node.tag == "constant" else _value(node, "last-binding", "")
        if node.tag == "template" and name not in net.given:
            way_out = f'Give it one with "--set {name}=VALUE".'
            if not value:
                raise node.fault(f"{quoted(name)} has no value. {way_out}")
            last = f"so the editor's last, {value}, is used"
            net.warn(f"the template {quoted(name)} has no value, {last}. {way_out}", node.line)
        net.define(name, value, node)


def _timing(node: Element, net: NetTranslation) -> dict[str, Any]:
    def read(attribute: str) -> str:
        return net.expression(_value(node, attribute, "1"), node)

    kind = node["type"].upper()
    if kind == "IMM":
        return {"weight": read("weight"), "priority": read("priority")}
    if kind == "EXP":
        servers = _SERVERS.get(_value(node, "nservers", "infinite").lower()) or read("nservers")
        if "#" in _value(node, "delay", "") and "nservers" not in node.attributes:
            net.warn(
                f"the rate of {quoted(node['name'])} depends on the marking, and is multiplied "
                'by the number of times that it could fire. If not meant, add nservers="1".',
                node.line,
            )
        return {"rate": read("delay"), "servers": servers}
    if kind in ("GEN", "DET"):
        return {"after": _general_time(node, net)}
    raise node.fault(f"{quoted(node['name'])} has the type {quoted(kind)}, not EXP, IMM or GEN.")


def _general_time(node: Element, net: NetTranslation) -> dict[str, str]:
    delay = _value(node, "delay", "I[1]")
    if fixed := re.fullmatch(r"(?:I|DiracDelta)\s*\[([^\[\]]*)\]", delay):
        return {"dist": "fixed", "value": net.expression(fixed[1], node)}
    if ends := re.fullmatch(r"Uniform\s*\[([^,\[\]]*),([^,\[\]]*)\]", delay):
        low, high = (net.expression(end, node) for end in ends.groups())
        return {"dist": "uniform", "low": low, "high": high}
    raise node.fault(
        f"{quoted(node['name'])} has the density {quoted(delay)}, and only I[t] and Uniform[a, b] "
        'are read. Use one of those, convert the file to YAML, and change its "after" there.'
    )
