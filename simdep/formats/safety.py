"""Reading a safety function from YAML or from a table."""

import os
from contextlib import suppress
from pathlib import Path

from simdep.formats.draft import Draft
from simdep.formats.files import FilePath, is_table
from simdep.formats.text import read_text
from simdep.formats.yaml.tree import read_tree
from simdep.model.document import Source
from simdep.model.errors import ModelError


class IsSafetyFunction(ModelError):
    """A file that was read as a model describes a safety function."""


def draft_safety_function(path: FilePath) -> Draft:
    file = os.fspath(path)
    with Source(file).placing_problems():
        if is_table(file):
            from simdep.formats.tables.subsystems import draft_subsystems

            return draft_subsystems(file)
        text, warnings = read_text(Path(file))
        keys, lines, problems = read_tree(text)
        if not isinstance(keys, dict) or "components" in keys:
            raise ModelError(
                'this is no safety function, which has "subsystems" and a "mission_time". '
                '"simdep new --safety" writes one to start from.'
            )
    keys = {"name": Path(file).stem} | {k: v for k, v in keys.items() if v is not None}
    return Draft(keys, Source(file, {(): 1} | lines, tuple(warnings)), tuple(problems))


def is_safety_function(path: FilePath) -> bool:
    with suppress(ModelError):
        if is_table(file := os.fspath(path)):
            from simdep.formats.tables.subsystems import lists_subsystems

            return lists_subsystems(file)
        return "subsystems" in draft_safety_function(file).keys
    return False
