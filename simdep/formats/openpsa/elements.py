"""An XML file as a tree of elements that know their lines."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any
from xml.sax import ContentHandler, SAXParseException

from defusedxml import DefusedXmlException
from defusedxml.expatreader import create_parser

from simdep.formats.foreign import fault
from simdep.model import limits
from simdep.model.errors import ModelError, quoted

_ATTRIBUTES = frozenset(("name", "role", "type", "unit", "value", "min", "max", "model", "level"))
ROOTS = ("opsa-mef", "open-psa")
_REMARKS = ("label", "attributes")  # which describe an element and do not change it


@dataclass(slots=True)
class Element:
    tag: str
    attributes: dict[str, str]
    line: int
    children: list["Element"] = field(default_factory=list)
    label: str = ""
    file: str | None = None  # if it is an included one

    @property
    def place(self) -> tuple[int, str | None]:
        return self.line, self.file

    def __getitem__(self, attribute: str) -> str:
        if attribute not in self.attributes:
            raise self.fault(f'needs the attribute "{attribute}".')
        return self.attributes[attribute].strip()

    def fault(self, message: str) -> ModelError:
        return fault(f"<{self.tag[:60]}> {message}", *self.place)

    def unread(self) -> ModelError:
        name = f"{quoted(self['name'])} " if "name" in self.attributes else ""
        return self.fault(f"{name}is not read here. Remove it, or express it by gates and events.")

    def arguments(self, *counts: int) -> list["Element"]:
        """Return the children: as many as one of `counts` or, with none of those, at least one."""
        given = len(self.children)
        if not (given in counts if counts else given):
            wanted = " or ".join(map(str, counts)) or "1 or more"
            raise self.fault(f"takes {wanted} elements, not {given}.")
        return self.children

    def only(self, *tags: str) -> "Element":
        """Return the one child with any of these tags."""
        found = [child for child in self.children if child.tag in tags]
        if len(found) != 1:
            raise self.fault(f"takes one <{tags[0]}>, not {len(found)}.")
        return found[0]

    def check_attributes(self) -> None:
        for element in (self, *self.descendants()):
            for name in element.attributes:
                if name not in _ATTRIBUTES:
                    raise element.fault(f"has the attribute {quoted(name)}, which is not read.")

    def descendants(self) -> Iterator["Element"]:
        for child in self.children:
            yield child
            yield from child.descendants()


def read_elements(text: str, included: str | None = None, *, any_kind: bool = False) -> Element:
    """Read a model, or any part of one from an included file; or any XML, with texts as `label`."""
    if text.count("<") - text.count("</") > limits.XML_ELEMENTS:
        raise ModelError(f"a file holds at most {limits.XML_ELEMENTS:,} elements. Split the model.")
    parser: Any = create_parser()
    builder = (_AnyBuilder if any_kind else _Builder)(parser, included)
    parser.setContentHandler(builder)
    try:
        # The text is decoded already, so its declaration has done its work.
        parser.feed(re.sub(r"^(\s*)<\?xml\b", r"\1<?declared", text))
        parser.close()
    except SAXParseException as error:
        message = f"this is not valid XML: {error.getMessage()}."
        raise fault(message, error.getLineNumber() or 1) from None
    except DefusedXmlException:
        message = "XML entities and external references are not read. Use <include> for a file."
        raise fault(message, parser.getLineNumber()) from None
    return builder.open[0].children[0]


class _Builder(ContentHandler):
    roots: tuple[str, ...] | None = ROOTS

    def __init__(self, parser: Any, included: str | None) -> None:
        super().__init__()
        self.parser, self.included = parser, included
        self.open = [Element("", {}, 1)]
        self.label: list[str] = []

    def startElement(self, name: str, attrs: Any) -> None:
        element = Element(name, dict(attrs.items()), self.parser.getLineNumber())
        element.file = self.included
        if len(self.open) > limits.FILE_NESTING:
            raise element.fault(f"is past the limit on nesting, {limits.FILE_NESTING} deep.")
        if len(self.open) == 1 and self.roots and name not in self.roots and not self.included:
            raise element.fault("is not an Open-PSA model, which starts with <opsa-mef>.")
        if name not in _REMARKS or len(self.open) == 1:
            self.open[-1].children.append(element)
        self.open.append(element)

    def endElement(self, name: str) -> None:
        self.open.pop()
        if name == "label":
            self.open[-1].label, self.label = " ".join("".join(self.label).split()), []

    def characters(self, content: str) -> None:
        if self.open[-1].tag == "label":
            self.label.append(content)
        elif content.strip():
            raise self.open[-1].fault(f"holds the text {quoted(content.strip())}. Remove it.")


class _AnyBuilder(_Builder):
    roots = None

    def startElement(self, name: str, attrs: Any) -> None:
        self.label = []
        super().startElement(name.rpartition(":")[2], attrs)

    def endElement(self, name: str) -> None:
        self.open.pop().label, self.label = " ".join("".join(self.label).split()), []

    def characters(self, content: str) -> None:
        self.label.append(content)
