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

_ATTRIBUTES = frozenset(("name", "role", "type", "unit", "value", "min", "max"))
_REMARKS = ("label", "attributes")  # which describe an element and do not change it


@dataclass(slots=True)
class Element:
    tag: str
    attributes: dict[str, str]
    line: int
    children: list["Element"] = field(default_factory=list)
    label: str = ""

    def __getitem__(self, attribute: str) -> str:
        if attribute not in self.attributes:
            raise self.fault(f'needs the attribute "{attribute}".')
        return self.attributes[attribute].strip()

    def fault(self, message: str) -> ModelError:
        return fault(f"<{self.tag[:60]}> {message}", self.line)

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

    def check_attributes(self) -> None:
        for element in (self, *self.descendants()):
            for name in element.attributes:
                if name not in _ATTRIBUTES:
                    raise element.fault(f"has the attribute {quoted(name)}, which is not read.")

    def descendants(self) -> Iterator["Element"]:
        for child in self.children:
            yield child
            yield from child.descendants()


def read_elements(text: str) -> Element:
    if text.count("<") - text.count("</") > limits.XML_ELEMENTS:
        raise ModelError(f"a file holds at most {limits.XML_ELEMENTS:,} elements. Split the model.")
    parser: Any = create_parser()
    builder = _Builder(parser)
    parser.setContentHandler(builder)
    try:
        # The text is decoded already, so its declaration has done its work.
        parser.feed(re.sub(r"^(\s*)<\?xml\b", r"\1<?declared", text))
        parser.close()
    except SAXParseException as error:
        message = f"this is not valid XML: {error.getMessage()}."
        raise fault(message, error.getLineNumber() or 1) from None
    except DefusedXmlException:
        message = "XML entities and external references are not read. Write their values in place."
        raise fault(message, parser.getLineNumber()) from None
    return builder.open[0].children[0]


class _Builder(ContentHandler):
    def __init__(self, parser: Any) -> None:
        super().__init__()
        self.parser = parser
        self.open = [Element("", {}, 1)]
        self.label: list[str] = []

    def startElement(self, name: str, attrs: Any) -> None:
        element = Element(name, dict(attrs.items()), self.parser.getLineNumber())
        if len(self.open) > limits.FILE_NESTING:
            raise element.fault(f"is past the limit on nesting, {limits.FILE_NESTING} deep.")
        if len(self.open) == 1 and name not in ("opsa-mef", "open-psa"):
            raise element.fault("is not an Open-PSA model, which starts with <opsa-mef>.")
        if name not in _REMARKS:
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
