"""A model that is spread over several files, as one tree of elements."""

import os
import re
from pathlib import Path

from simdep.formats.openpsa.elements import ROOTS, Element, read_elements
from simdep.formats.text import read_text
from simdep.model import limits
from simdep.model.document import Source
from simdep.model.errors import Problem, quoted

# The one XPointer that means no more than the whole file does.
_WHOLE_MODEL = re.compile(r"xpointer\(/*(opsa-mef|open-psa|\*)/\*\)")


class Includes:
    """Reads a file, and puts what each `include` or XInclude names in its place."""

    def __init__(self, text: str, file: str) -> None:
        self.files: list[str] = []
        self.warnings: list[Problem] = []
        self._size = len(text)
        self._elements = 0
        self._models: set[str] = set()
        self.root = read_elements(text)
        if "include" in text:
            self.root.children = self._expanded(self.root.children, (file,), 2)

    def _expanded(self, given: list[Element], files: tuple[str, ...], depth: int) -> list[Element]:
        """`files` lead from the first to the one that holds these elements."""
        found = []
        for element in given:
            self._elements += 1
            if depth > limits.FILE_NESTING or self._elements > limits.XML_ELEMENTS:
                raise element.fault(
                    f"is past the limits of a model with all its files: {limits.XML_ELEMENTS:,} "
                    f"elements, nested {limits.FILE_NESTING} deep."
                )
            if element.tag.rpartition(":")[2] == "include":
                file = _named_file(element, files)
                found += self._expanded(self._read(file, element), (*files, file), depth + 1)
            else:
                element.children = self._expanded(element.children, files, depth + 1)
                found.append(element)
        return found

    def _read(self, file: str, include: Element) -> list[Element]:
        if os.path.realpath(file) in self._models:
            return []  # several files may need the same definitions
        source = Source(file)
        with source.placing_problems():
            text, warnings = read_text(Path(file))
        self.warnings += map(source.place, warnings)
        self.files.append(file)
        self._size += len(text)
        if self._size > limits.FILE_BYTES or len(self.files) > limits.INCLUDED_FILES:
            raise include.fault(
                f"is past the limits of a model: {limits.INCLUDED_FILES:,} included files, and "
                f"{limits.FILE_BYTES >> 20} MiB in all."
            )
        with source.placing_problems():
            root = read_elements(text, file)
        if root.tag not in ROOTS:
            return [root]
        self._models.add(os.path.realpath(file))
        return root.children


def _named_file(include: Element, files: tuple[str, ...]) -> str:
    include.arguments(0)
    key = "href" if "href" in include.attributes else "file"
    name = include[key]
    for attribute, value in include.attributes.items():
        is_whole = attribute == "xpointer" and _WHOLE_MODEL.fullmatch(value)
        if not (attribute == key or attribute.startswith("xmlns") or is_whole or value == "xml"):
            raise include.fault(
                f"has {quoted(attribute)}, which is not read. Include a whole file."
            )
    file = os.path.normpath(Path(files[-1]).parent / name.replace("\\", "/"))
    if not os.path.isfile(file):  # noqa: PTH113 (Path.is_file raises for some names)
        raise include.fault(f"finds no file {quoted(name)}. A path starts from this file's folder.")
    if os.path.realpath(file) in map(os.path.realpath, files):
        raise include.fault(f"makes {quoted(name)} include itself. Remove it.")
    return file
