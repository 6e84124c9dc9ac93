"""Model files in YAML 1.2 or JSON."""

import os
from pathlib import Path

from simdep.formats.text import read_text
from simdep.formats.yaml_tree import read_tree
from simdep.model.document import Model, Source, build_model
from simdep.model.errors import ModelError


def read_model(path: str | os.PathLike[str]) -> Model:
    """Read and check a model file. Its name defaults to that of the file."""
    file = os.fspath(path)
    with Source(file).placing_problems():
        text, _ = read_text(Path(file))
    return parse_model(text, file=file)


def parse_model(text: str, *, file: str = "model.yaml") -> Model:
    """Read and check the text of a model file; errors name it as `file`."""
    with Source(file).placing_problems():
        keys, lines = read_tree(text)
        if not isinstance(keys, dict):
            raise ModelError('this holds no model. A model has "components" and a "system".')
    if keys.get("name") is None:
        keys["name"] = Path(file).stem
    return build_model(keys, Source(file, {(): 1} | lines))
