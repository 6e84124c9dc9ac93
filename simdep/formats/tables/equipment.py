"""Gathering a model's components from equipment lists and inline entries."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from simdep.formats.bare_times import walk
from simdep.formats.draft import Draft
from simdep.formats.tables.equipment_rows import VOCABULARY, Layout
from simdep.formats.tables.grids import Row
from simdep.formats.tables.table import read_table
from simdep.model import limits
from simdep.model.document import Listed
from simdep.model.errors import KeyPath, ModelError, Problem, quoted

_MOST_PROBLEMS = 100


def with_equipment(draft: Draft, folder: Path) -> Draft:
    """Replace the files and entries under "components" by the components that they hold."""
    given = draft.keys["components"]
    gathering = _Gathering(draft, folder)
    if isinstance(given, str):
        gathering.add(given, ("components",))
    else:
        for position, entry in enumerate(given):
            gathering.add(entry, ("components", position))
    return gathering.finished()


def _mentioned(keys: dict[str, Any]) -> set[str]:
    """Give every text of a model that may be a reference to a component."""
    texts = (item for path, value in walk(keys) for item in (*path[-1:], value))
    return {part for text in texts if isinstance(text, str) for part in text.split(".") if part}


class _Gathering:
    def __init__(self, draft: Draft, folder: Path) -> None:
        self.draft, self.folder = draft, folder
        self.components: dict[str, Any] = {}
        self.listed: dict[str, Listed] = {}
        self.moved: dict[KeyPath, str] = {}  # where each inline component was written
        self.mentioned = _mentioned(draft.keys)
        self.places: dict[str, str] = {}
        self.problems = list(draft.problems)
        self.warnings = list(draft.source.warnings)

    def add(self, entry: object, path: KeyPath) -> None:
        if isinstance(entry, str):
            self.add_table(entry, path)
        elif not isinstance(entry, dict):
            message = 'the name of a table, or "name: {...}", belongs here.'
            self.problems.append(Problem(message, path))
        elif isinstance(entry.get("name"), str):
            self.add_inline(entry["name"], {k: v for k, v in entry.items() if k != "name"}, path)
        else:
            for name, keys in entry.items():
                self.add_inline(name, keys, (*path, name))

    def add_inline(self, name: str, keys: object, path: KeyPath) -> None:
        if self.is_new(name, self.draft.source.place(Problem("", path))):
            self.components[name] = keys
            self.moved[path] = name

    def add_table(self, name: str, path: KeyPath) -> None:
        file = self.folder / name.replace("\\", "/")
        try:
            table = read_table(file, VOCABULARY, self.mentioned)
            layout = Layout(table, self.draft.keys)
        except ModelError as error:
            # Without its components, every reference to them would be reported too.
            raise self.draft.source.error(
                p if p.line else Problem(f"{file}: {p.message}", path) for p in error.problems
            ) from None
        lifeless = [row for row in table.rows if not self.add_row(layout, row)]
        self.warnings += (*table.warnings(), *layout.warnings.values())
        if lifeless:
            more = f", like {len(lifeless) - 1:,} more" if len(lifeless) > 1 else ""
            message = f"this row gives no life{more}, so its component never fails by itself."
            self.warnings.append(table.problem(message, lifeless[0]))

    def add_row(self, layout: Layout, row: Row) -> bool:
        """Add a row's component, and tell whether nothing seems to be missing from it."""
        table = layout.table
        name, keys, problems = layout.read(row)
        self.problems += problems
        if len(self.problems) > _MOST_PROBLEMS:
            raise self.draft.source.error(self.problems)
        if name and self.is_new(name, table.problem("", row, layout.name)):
            self.components[name] = keys
            self.listed[name] = Listed(table.file, row.line, layout.letters)
        if len(self.components) > limits.UNITS:
            raise ModelError(f"a model has at most {limits.UNITS:,} units. List fewer.")
        return not name or bool(problems) or layout.can_fail(keys)

    def is_new(self, name: str, place: Problem) -> bool:
        if name in self.places:
            message = f"{quoted(name)} is also given at {self.places[name]}. Keep one."
            self.problems.append(replace(place, message=message))
            return False
        self.places[name] = f"{place.file}:{place.line}"
        return True

    def finished(self) -> Draft:
        source = self.draft.source
        lines = {self.renamed(path): line for path, line in source.lines.items()}
        lines |= {self.renamed(path): source.line_of(path) or 1 for path in self.moved}
        problems = (replace(source.place(p), path=self.renamed(p.path)) for p in self.problems)
        return Draft(
            self.draft.keys | {"components": self.components},
            replace(source, lines=lines, listed=self.listed, warnings=tuple(self.warnings)),
            tuple(problems),
        )

    def renamed(self, path: KeyPath) -> KeyPath:
        """Give a path into the list of entries as one into the mapping of components."""
        for length in (2, 3):
            if path[:length] in self.moved:
                return ("components", self.moved[path[:length]], *path[length:])
        return path
