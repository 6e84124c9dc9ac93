"""Reading a model in whichever format its file's ending names."""

import os
from collections.abc import Mapping
from pathlib import Path

from simdep.formats.draft import Draft
from simdep.formats.files import FilePath, is_table
from simdep.formats.model_file import draft_yaml
from simdep.formats.safety import IsSafetyFunction, is_safety_function
from simdep.formats.text import read_text
from simdep.model.document import Model, Source
from simdep.model.errors import ModelError, Problem


def read_model(path: FilePath, settings: Mapping[str, object] | None = None) -> Model:
    """Read and check a model file. Its name defaults to that of the file."""
    try:
        return read_draft(path, settings).build()
    except ModelError:
        if not is_safety_function(path):
            raise
    message = (
        'this is a safety function. Use "simdep sil" or "simdep report". For other commands, '
        '"simdep sil --models FOLDER" writes it as ordinary models.'
    )
    raise IsSafetyFunction([Problem(message, file=os.fspath(path))])


def read_draft(path: FilePath, settings: Mapping[str, object] | None = None) -> Draft:
    """`settings` are the parameters that will be set, which may choose what is read."""
    file = os.fspath(path)
    suffix = Path(file).suffix.lower()
    with Source(file).placing_problems():
        if is_table(file):
            from simdep.formats.tables.equipment import draft_list

            return draft_list(file)
        text, warnings = read_text(Path(file))
        if suffix == ".dft":
            from simdep.formats.galileo import draft_galileo

            return draft_galileo(text, file, warnings)
        if suffix in (".pnpro", ".pnml") or (suffix == ".xml" and "<pnml" in text[:2000]):
            from simdep.formats.nets import draft_net

            return draft_net(text, file, warnings, settings or {})
        if suffix == ".xml":
            from simdep.formats.openpsa import draft_openpsa

            return draft_openpsa(text, file, warnings)
        return draft_yaml(text, file, warnings)
