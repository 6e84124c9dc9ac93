"""Gathering a model's components and blocks from equipment lists and inline entries."""

from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from typing import Any

from simdep.formats.bare_times import walk
from simdep.formats.draft import Draft
from simdep.formats.tables import settings
from simdep.formats.tables.equipment_blocks import Structure
from simdep.formats.tables.equipment_modes import doubtful_gaps, with_modes
from simdep.formats.tables.equipment_rows import VOCABULARY, Entry, Layout
from simdep.formats.tables.table import Table, read_table
from simdep.model import limits
from simdep.model.errors import KeyPath, ModelError, Problem, quoted

_MOST_PROBLEMS = 100


def with_equipment(draft: Draft, folder: Path) -> Draft:
    """Replace the files and entries under "components" by what they hold."""
    given = draft.keys["components"]
    gathering = _Gathering(draft, folder)
    if isinstance(given, str):
        gathering.add(given, ("components",))
    else:
        for position, entry in enumerate(given):
            gathering.add(entry, ("components", position))
    return gathering.finished()


def draft_list(file: str) -> Draft:
    """Read an equipment list as a whole model, with any settings in its workbook."""
    draft = settings.read_settings(file)
    gathering = _Gathering(draft, Path())
    table = read_table(file, VOCABULARY, gathering.mentioned, elsewhere=[settings.SHEET])
    if "parent" not in table.columns and "system" not in draft.keys:
        raise ModelError(
            'with no column "parent", a table holds only components. Add that column, or write a '
            f'model file that has "components: {Path(file).name}" and a "system".'
        )
    if "system" not in draft.keys and not any(table.text(row, "parent") for row in table.rows):
        raise ModelError("no row has a parent. Give each the name of the block that holds it.")
    gathering.add_table(Layout(table, draft.keys))
    return gathering.finished()


def _mentioned(keys: dict[str, Any]) -> set[str]:
    """Give every text of a model that may be a reference to a component."""
    texts = (item for path, value in walk(keys) for item in (*path[-1:], value))
    return {part for text in texts if isinstance(text, str) for part in text.split(".") if part}


class _Gathering:
    def __init__(self, draft: Draft, folder: Path) -> None:
        self.draft, self.folder = draft, folder
        self.components: dict[str, Any] = {}  # a row of a table stands as an Entry
        self.moved: dict[KeyPath, str] = {}  # where each inline component was written
        self.mentioned = _mentioned(draft.keys)
        self.places: dict[str, str] = {}
        self.problems = list(draft.problems)
        self.warnings = list(draft.source.warnings)

    def add(self, entry: object, path: KeyPath) -> None:
        if isinstance(entry, str):
            self.add_table(self.layout_of(entry, path))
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

    def layout_of(self, name: str, path: KeyPath) -> Layout:
        file = self.folder / name.replace("\\", "/")
        try:
            return Layout(read_table(file, VOCABULARY, self.mentioned), self.draft.keys)
        except ModelError as error:
            # Without its components, every reference to them would be reported too.
            raise self.draft.source.error(
                p if p.line else Problem(f"{file}: {p.message}", path) for p in error.problems
            ) from None

    def add_table(self, layout: Layout) -> None:
        by_name: dict[str, list[Entry]] = defaultdict(list)
        for row in layout.table.rows:
            entry = layout.read(row)
            self.problems += entry.problems
            if len(self.problems) > _MOST_PROBLEMS:
                raise self.draft.source.error(self.problems)
            if entry.name:
                by_name[entry.name].append(entry)
            if len(self.components) + len(by_name) > limits.UNITS:
                raise ModelError(f"a model has at most {limits.UNITS:,} units. List fewer.")
        for rows in by_name.values():
            for entry in [self.joined(rows)] if any(row.mode for row in rows) else rows:
                if self.is_new(entry.name, entry.problem("")):
                    self.components[entry.name] = entry
        self.warnings += (*layout.table.warnings(), *layout.warnings.values())

    def joined(self, rows: list[Entry]) -> Entry:
        self.warnings += doubtful_gaps(rows)
        try:
            return with_modes(rows)
        except ModelError as error:
            self.problems += error.problems
            return rows[0]

    def is_new(self, name: str, place: Problem) -> bool:
        if name in self.places:
            message = f"{quoted(name)} is also given at {self.places[name]}. Keep one."
            self.problems.append(replace(place, message=message))
            return False
        self.places[name] = f"{place.file}:{place.line}"
        return True

    def finished(self) -> Draft:
        source = self.draft.source
        rows = {name: row for name, row in self.components.items() if isinstance(row, Entry)}
        structure = Structure(rows, self.draft.keys)
        self.problems += structure.problems
        self.warnings += (*structure.warnings, *_lifeless(list(structure.components.values())))
        keys = self.keys_with(structure, any(row.parent for row in rows.values()))
        lines = {self.renamed(path): line for path, line in source.lines.items()}
        lines |= {self.renamed(path): source.line_of(path) or 1 for path in self.moved}
        problems = (replace(source.place(p), path=self.renamed(p.path)) for p in self.problems)
        return Draft(
            keys,
            replace(source, lines=lines, listed=structure.listed, warnings=tuple(self.warnings)),
            tuple(problems),
        )

    def keys_with(self, structure: Structure, has_parents: bool) -> dict[str, Any]:
        components = {
            name: structure.components[name].keys if isinstance(given, Entry) else given
            for name, given in self.components.items()
            if name in structure.components or not isinstance(given, Entry)
        }
        keys = self.draft.keys | {"components": components}
        if structure.blocks and isinstance(written := keys.get("blocks") or {}, dict):
            keys["blocks"] = structure.blocks | written
        if structure.demand:
            keys["demand"] = structure.demand.keys["demand"]
        if has_parents and keys.get("system") is None:
            try:
                keys["system"] = structure.root()
            except ModelError as error:
                raise self.draft.source.error([*self.problems, *error.problems]) from None
        return keys

    def renamed(self, path: KeyPath) -> KeyPath:
        """Give a path into the list of entries as one into the mapping of components."""
        for length in (2, 3):
            if path[:length] in self.moved:
                return ("components", self.moved[path[:length]], *path[length:])
        return path


def _lifeless(components: list[Entry]) -> list[Problem]:
    """Warn once for each table of its rows that give no life."""
    found: dict[Table, list[Problem]] = defaultdict(list)
    for entry in components:
        table = entry.layout.table
        for mode, line in entry.listed.modes.items():
            if not Layout.can_fail(entry.keys["modes"][mode]):
                found[table].append(Problem("mode never occurs", file=table.file, line=line))
        if not entry.problems and not Layout.can_fail(entry.keys):
            found[table].append(table.problem("component never fails", entry.row))
    warnings = []
    for first, *others in found.values():
        more = f", like {len(others):,} more" if others else ""
        message = f"this row gives no life{more}, so its {first.message} by itself."
        warnings.append(replace(first, message=message))
    return warnings
