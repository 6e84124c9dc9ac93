"""What the readers of other tools' fault trees share: names, places and warnings."""

import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from simdep.formats.draft import Draft
from simdep.model.document import Source
from simdep.model.errors import KeyPath, ModelError, Problem, quoted


def fault(message: str, line: int, file: str | None = None) -> ModelError:
    return ModelError([Problem(message, file=file, line=line)])


class Translation:
    """Collects the components and blocks that stand for a foreign tree."""

    def __init__(self, file: str, names: Iterable[str], warnings: Iterable[Problem]) -> None:
        self.file = file
        self.warnings = list(warnings)
        self.sections: dict[str, Any] = {"components": {}, "blocks": {}}
        self.lines: dict[KeyPath, int] = {}
        self.included: dict[KeyPath, str] = {}
        self._last_numbers: dict[str, int] = {}
        given = list(names)
        self.names = {name: name for name in given if allowed_name(name) == name}
        """Our name for each of theirs."""
        self._taken = set(self.names)
        changed = [name for name in given if name not in self.names]
        self.names |= {name: self.fresh(allowed_name(name)) for name in changed}
        if changed:
            more = f", and {len(changed) - 1:,} more likewise" if len(changed) > 1 else ""
            self.warn(f'{quoted(changed[0])} is called "{self.names[changed[0]]}" here{more}.')

    def fresh(self, stem: str) -> str:
        """Take a name that is still free: the stem, or else that with "_2", "_3" and so on."""
        name = stem
        while name in self._taken:
            self._last_numbers[stem] = self._last_numbers.get(stem, 1) + 1
            name = f"{stem}_{self._last_numbers[stem]}"
        self._taken.add(name)
        return name

    def add(
        self, section: str, name: str, keys: dict[str, Any], line: int, file: str | None = None
    ) -> str:
        self.sections[section][name] = keys
        self.lines[section, name] = line
        if file:
            self.included[section, name] = file
        return name

    def add_rule(self, section: str, keys: dict[str, Any], line: int | None = None) -> None:
        """Add to a list, such as that of the dependencies."""
        rules = self.sections.setdefault(section, [])
        if line:
            self.lines[section, len(rules)] = line
        rules.append(keys)

    def warn(self, message: str, line: int | None = None, file: str | None = None) -> None:
        self.warnings.append(Problem(message, file=file, line=line))

    def draft(self, **keys: Any) -> Draft:
        keys = {"name": Path(self.file).stem, **self.sections, **keys}
        return Draft(
            keys, Source(self.file, self.lines, tuple(self.warnings), included=self.included)
        )


def allowed_name(name: str) -> str:
    return re.sub(r"[.:]|^[$\s]|\s$|^$", "_", unicodedata.normalize("NFC", name))
