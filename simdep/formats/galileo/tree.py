"""What lies beneath what in a dynamic fault tree."""

from collections.abc import Collection

from simdep.formats.foreign import fault
from simdep.formats.galileo.syntax import SPARES, WITHOUT_OUTPUT, Element
from simdep.model.errors import Findings, quoted, suggest


class Tree:
    def __init__(self, elements: dict[str, Element], top: str, line: int) -> None:
        self.elements = elements
        self._check_references(top, line)
        self.has_repair = any(float(e.values.get("repair", 0)) for e in elements.values())
        always = self.beneath({top: elements[top]}, through_spares=False)
        # A repaired first child waits like any other.
        first = 0 if self.has_repair else 1
        spares = {name: gate for gate in self.of(SPARES) for name in self.inputs(gate)[first:]}
        self.waiting = {n: gate for n, gate in self.beneath(spares).items() if n not in always}
        """What may wait as a spare, or as part of one, each with a spare gate above it."""

    def _check_references(self, top: str, line: int) -> None:
        children = ((child, e.line) for e in self.elements.values() for child in e.children)
        findings = Findings()
        for name, place in [(top, line), *children]:
            if name not in self.elements:
                with findings.at():
                    hint = suggest(name, self.elements)
                    raise fault(f"{quoted(name)} is not defined. {hint}", place)
        findings.raise_any()
        if self.elements[top].kind in WITHOUT_OUTPUT:
            kind = self.elements[top].kind
            raise fault(f'a "{kind}" has no output. Name a gate or an event.', line)

    def of(self, kinds: Collection[str]) -> list[Element]:
        return [element for element in self.elements.values() if element.kind in kinds]

    def inputs(self, gate: Element) -> list[str]:
        return [name for name in gate.children if self.elements[name].kind not in WITHOUT_OUTPUT]

    def beneath(
        self, starts: dict[str, Element], *, through_spares: bool = True
    ) -> dict[str, Element]:
        """Extend a mapping from some names to all that is beneath them."""
        found, pending = dict(starts), list(starts)
        while pending:
            element = self.elements[pending.pop()]
            if through_spares or element.kind not in SPARES:
                fresh = [name for name in self.inputs(element) if name not in found]
                found |= dict.fromkeys(fresh, found[element.name])
                pending += fresh
        return found
