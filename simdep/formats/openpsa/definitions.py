"""What an Open-PSA file defines, and which definition a reference means."""

from dataclasses import dataclass

from simdep.formats.openpsa.elements import Element
from simdep.model.errors import Findings, quoted, suggest

EVENTS = ("gate", "basic-event", "house-event")
_DEFINING = [f"define-{kind}" for kind in (*EVENTS, "parameter")]
_CONTAINERS = ("define-fault-tree", "define-component")


@dataclass(frozen=True, slots=True)
class Definition:
    name: str  # with the path of its containers, if it is private
    kind: str  # one of EVENTS, or "parameter"
    element: Element
    home: str  # the path of its containers, as in "tree.part."


@dataclass(frozen=True, slots=True)
class Group:
    """A common-cause group. It defines its members, which are basic events."""

    element: Element
    home: str
    members: list[str]


class Definitions:
    """Events share one set of names, and parameters have another."""

    def __init__(self, root: Element) -> None:
        self.events: dict[str, Definition] = {}
        self.parameters: dict[str, Definition] = {}
        self.groups: list[Group] = []
        self._by_path: dict[tuple[bool, str], Definition] = {}
        findings = Findings()
        self._collect(root, "", "public", findings)
        findings.raise_any()

    def _collect(self, container: Element, home: str, role: str, findings: Findings) -> None:
        for element in container.children:
            with findings.at():
                own_role = element.attributes.get("role", role)
                if element.tag == "model-data":
                    self._collect(element, home, role, findings)
                elif element.tag in _CONTAINERS:
                    self._collect(element, f"{home}{element['name']}.", own_role, findings)
                elif element.tag == "define-CCF-group":
                    self._define_group(element, home, own_role)
                elif element.tag in _DEFINING:
                    self._define(element, home, own_role)
                else:
                    raise element.unread()

    def _define_group(self, group: Element, home: str, role: str) -> None:
        group.check_attributes()
        group.arguments(3)
        members = group.only("members").arguments()
        if len(members) < 2 or any(each.tag != "basic-event" or each.children for each in members):
            raise group.only("members").fault("takes two or more of <basic-event>.")
        self.groups.append(Group(group, home, [self._define(m, home, role) for m in members]))

    def _define(self, element: Element, home: str, role: str) -> str:
        kind = element.tag.removeprefix("define-")
        element.check_attributes()
        path = home + element["name"]
        name = path if role == "private" else element["name"]
        known = self.parameters if kind == "parameter" else self.events
        if earlier := known.get(name) or self._by_path.get((kind == "parameter", path)):
            line, file = earlier.element.place
            where = "" if file == element.file else f" of {file or 'the first file'}"
            grouped = kind in (element.tag, earlier.element.tag)
            hint = "A common-cause group defines its members." if grouped else "Keep one."
            raise element.fault(f"{quoted(name)} is also defined on line {line}{where}. {hint}")
        known[name] = self._by_path[kind == "parameter", path] = Definition(
            name, kind, element, home
        )
        return name

    def find(self, reference: Element, home: str) -> Definition:
        """Look in the reference's own container, then among public names, then by full path."""
        reference.arguments(0)
        name, is_parameter = reference["name"], reference.tag == "parameter"
        known = self.parameters if is_parameter else self.events
        found = (
            self._by_path.get((is_parameter, home + name))
            or known.get(name)
            or self._by_path.get((is_parameter, name))
        )
        if found is None:
            raise reference.fault(
                f"{quoted(name)} is not defined. {suggest(name, known)} If another file defines "
                'it, add <include file="NAME"/>.'
            )
        kind = reference.attributes.get("type", reference.tag)
        if kind not in ("event", found.kind):
            raise reference.fault(f"{quoted(name)} is defined as a {found.kind}.")
        return found

    def uses(self, definition: Definition, tags: tuple[str, ...]) -> list[str]:
        """Name what a definition refers to by elements with these tags."""
        references = (e for e in definition.element.descendants() if e.tag in tags)
        return [self.find(reference, definition.home).name for reference in references]
