"""A model as the text of a YAML file that reads back equal."""

import io
import os
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.representer import SafeRepresenter

from simdep.formats.files import FilePath, write_atomically
from simdep.model.base import plain
from simdep.model.document import FORMAT, Model
from simdep.model.errors import ModelError, Problem

_FLOW_WIDTH = 80


def save(model: Model, path: FilePath) -> None:
    """Write a model as a YAML file that needs no other, and that `load` reads back equal."""
    if Path(path).suffix.lower() not in (".yaml", ".yml"):
        message = 'a model is saved as YAML. End the name with ".yaml".'
        raise ModelError([Problem(message, file=os.fspath(path))])
    write_atomically(path, model_text(model))


def model_text(model: Model) -> str:
    """Give the YAML that `parse_model` reads back, with any equipment lists written out."""
    yaml = YAML(typ="safe", pure=True)
    yaml.Representer = _Representer
    yaml.width = 4096  # a folded line may change a name that holds spaces
    yaml.indent(mapping=2, sequence=4, offset=2)
    text = io.StringIO()
    yaml.dump({"format": FORMAT, "name": model.name} | plain(model), text)
    return text.getvalue()


class _Representer(SafeRepresenter):
    """Keeps the order of keys, and puts whatever is short on one line."""

    def represent_data(self, data: Any) -> Any:
        if isinstance(data, dict):
            short = "system" not in data and len(str(data)) < _FLOW_WIDTH
            return self.represent_mapping("tag:yaml.org,2002:map", list(data.items()), short)
        if isinstance(data, list):
            flat = not any(isinstance(entry, dict | list) for entry in data)
            return self.represent_sequence("tag:yaml.org,2002:seq", data, flat)
        if isinstance(data, str) and (not data.isprintable() or data[:1] in "?:"):
            return self.represent_scalar("tag:yaml.org,2002:str", data, style='"')
        return super().represent_data(data)

    def ignore_aliases(self, data: Any) -> bool:
        return True
