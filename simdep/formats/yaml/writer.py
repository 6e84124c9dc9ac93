"""A model as the text of a YAML file that reads back equal."""

import itertools
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml
from yaml import events

from simdep.formats.files import FilePath, write_atomically
from simdep.formats.tables.profiles import fill_in_profiles
from simdep.model.base import plain
from simdep.model.document import FORMAT, Model
from simdep.model.errors import ModelError, Problem

_EMITTER = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
_FLOW_WIDTH = 80
_ANY_WIDTH = 2**30
# Text that some reader of YAML would take for a number, a date, a flag or nothing.
_LOOKS_TYPED = re.compile(
    r"[-+.0-9][-+.:0-9a-fxo_]*|y|n|yes|no|on|off|true|false|null|~|=|<<|[-+]?\.(inf|nan)|",
    re.IGNORECASE,
)


def save(model: Model, path: FilePath) -> None:
    """Write a model as a YAML file that needs no other, and that `load` reads back equal."""
    if Path(path).suffix.lower() not in (".yaml", ".yml"):
        message = 'a model is saved as YAML. End the name with ".yaml".'
        raise ModelError([Problem(message, file=os.fspath(path))])
    write_atomically(path, model_text(model))


def model_text(model: Model) -> str:
    """Give the YAML that `parse_model` reads back, with the contents of any tables written out."""
    keys = {"format": FORMAT, "name": model.name} | plain(model)
    fill_in_profiles(keys, Path())
    stream = itertools.chain(
        (events.StreamStartEvent(), events.DocumentStartEvent()),
        _events(keys, depth=0),
        (events.DocumentEndEvent(), events.StreamEndEvent()),
    )
    return str(yaml.emit(stream, Dumper=_EMITTER, allow_unicode=True, width=_ANY_WIDTH))


def keys_text(keys: dict[str, Any]) -> str:
    """Give some keys as lines to paste into a model, with each distribution on one."""
    style: dict[str, Any] = {"default_flow_style": None, "sort_keys": False, "width": _ANY_WIDTH}
    return str(yaml.safe_dump(keys, allow_unicode=True, **style)).rstrip() if keys else ""


def _events(value: Any, depth: int) -> Iterator[events.Event]:
    """Keep the order of keys, and put whatever is short on one line."""
    if isinstance(value, dict):
        flow = depth > 1 and len(str(value)) < _FLOW_WIDTH
        yield events.MappingStartEvent(None, None, True, flow_style=flow)
        for key, entry in value.items():
            yield _scalar(key)
            yield from _events(entry, depth + 1)
        yield events.MappingEndEvent()
    elif isinstance(value, list):
        flat = not any(isinstance(entry, dict | list) for entry in value)
        yield events.SequenceStartEvent(None, None, True, flow_style=flat)
        for entry in value:
            yield from _events(entry, depth + 1)
        yield events.SequenceEndEvent()
    else:
        yield _scalar(value)


def _scalar(value: object) -> events.ScalarEvent:
    if not isinstance(value, str):
        text = "null" if value is None else str(value).lower()
        return events.ScalarEvent(None, None, (True, True), text)
    quote = _LOOKS_TYPED.fullmatch(value) or not value.isprintable()
    return events.ScalarEvent(None, None, (True, True), value, style='"' if quote else None)
