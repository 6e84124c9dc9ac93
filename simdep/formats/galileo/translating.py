"""From a dynamic fault tree to the keys of a model."""

from collections.abc import Iterable
from typing import Any

from simdep.formats.draft import Draft
from simdep.formats.foreign import Translation, fault
from simdep.formats.galileo.ambiguities import ambiguities
from simdep.formats.galileo.syntax import (
    DEPENDENCIES,
    EVENT,
    EXCLUSIVE,
    GATES,
    RESTRICTIONS,
    SPARES,
    VOTE,
    Element,
    read_elements,
)
from simdep.formats.galileo.tree import Tree
from simdep.model.errors import Findings, Problem, quoted

_LIVES = (
    {"lambda"}, {"lambda", "phases"}, {"shape", "rate"}, {"mean", "stddev"}, {"prob"}
)  # fmt: skip
_WITHOUT_EFFECT = {"repl": 1.0, "res": 0.0, "cov": 1.0}


def draft_galileo(text: str, file: str, warnings: Iterable[Problem] = ()) -> Draft:
    (top, line), elements = read_elements(text)
    tree, out = Tree(elements, top, line), Translation(file, elements, warnings)
    translator = _Translator(tree, out)
    findings = Findings()
    for element in elements.values():
        with findings.at():
            translator.add(element)
    findings.raise_any()
    out.warnings += ambiguities(tree)
    return out.draft(system=out.names[top])


class _Translator:
    def __init__(self, tree: Tree, out: Translation) -> None:
        self.tree, self.out = tree, out

    def add(self, element: Element) -> None:
        if element.kind == EVENT:
            self.add_event(element)
        elif element.kind in DEPENDENCIES:
            self.add_dependency(element)
        elif element.kind in RESTRICTIONS:
            self.add_rule("restrictions", element, {element.kind: self.members(element)})
        else:
            self.add_gate(element)

    def add_event(self, event: Element) -> None:
        values = {k: v for k, v in event.values.items() if _WITHOUT_EFFECT.get(k) != float(v)}
        dormancy, repair = values.pop("dorm", None), values.pop("repair", "0")
        keys = _life(values, event)
        if float(repair):
            keys["repair"] = {"dist": "exponential", "rate": repair}
        if dormancy and event.name in self.tree.waiting and "prob" not in values:
            keys["dormancy"] = dormancy
        self.out.add("components", self.out.names[event.name], keys, event.line)

    def members(self, gate: Element) -> list[str]:
        members = [self.out.names[name] for name in self.tree.inputs(gate)]
        if not members:
            raise fault(f"the gate {quoted(gate.name)} has no inputs. List some.", gate.line)
        return members

    def add_gate(self, gate: Element) -> None:
        members = self.members(gate)
        keys: dict[str, Any]
        if vote := VOTE.fullmatch(gate.kind):
            if vote[2] and int(vote[2]) != len(gate.children):
                message = f'"{gate.kind}" needs {vote[2]} inputs, not {len(gate.children)}.'
                raise fault(message, gate.line)
            keys = {"fails_if": int(vote[1] or vote[3]), "of": members}
        elif gate.kind in SPARES:
            keys = {"standby": members, "dormancy": "hot"}
        else:
            distinct = list(dict.fromkeys(members))
            keys = {GATES[gate.kind]: distinct if gate.kind in ("and", "or") else members}
        if gate.kind.endswith(EXCLUSIVE):
            keys["exclusive"] = True
        self.out.add("blocks", self.out.names[gate.name], keys, gate.line)

    def add_dependency(self, dependency: Element) -> None:
        if len(dependency.children) < 2 or self.tree.inputs(dependency) != dependency.children:
            message = "a dependency takes a gate or an event as its trigger, and then its events."
            raise fault(message, dependency.line)
        for name in dependency.children[1:]:
            if self.tree.elements[name].kind != EVENT:
                message = f"{quoted(name)} is a gate, and only events can depend on a trigger."
                raise fault(message, dependency.line)
        trigger, *fails = (self.out.names[name] for name in dependency.children)
        keys: dict[str, Any] = {"trigger": trigger, "fails": list(dict.fromkeys(fails))}
        if "pdep" in dependency.values:
            keys["probability"] = dependency.values["pdep"]
        self.add_rule("dependencies", dependency, keys)

    def add_rule(self, section: str, element: Element, keys: dict[str, Any]) -> None:
        self.out.add_rule(section, {"description": element.name, **keys}, element.line)


def _life(values: dict[str, str], event: Element) -> dict[str, Any]:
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
