"""The file around a stored result: strict JSON, with its kind, its format and a checksum."""

import hashlib
import json
import os
import re
from pathlib import Path
from typing import Any

from simdep.estimate.records import FORMAT
from simdep.estimate.stored.guard import refusal
from simdep.formats.files import FilePath, write_atomically

Document = dict[str, Any]

_KIND = "simdep result"
_OPENING = re.compile(rf'\ufeff?\s*\{{\s*"kind"\s*:\s*"{_KIND}"')
_DAMAGED = "this stored result is damaged: {}. Use a copy of it, or run the model again."


def is_stored_result(path: FilePath) -> bool:
    """Tell a stored result, even a damaged one, from a model file."""
    if not os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises for some names)
        return False
    try:
        with Path(path).open("rb") as file:
            return bool(_OPENING.match(file.read(200).decode(errors="replace")))
    except OSError:
        return False


def write_document(path: FilePath, content: Document) -> None:
    text = _text({"kind": _KIND} | content)
    write_atomically(path, f'{text[:-1]},"checksum":"{_checksum(text)}"}}\n')


def read_document(path: FilePath) -> Document:
    document = _parse(path)
    given = document.get("format")
    if isinstance(given, int) and given > FORMAT:
        raise refusal(
            path,
            f"this result is stored in format {given}, and this version of simdep reads formats "
            f"up to {FORMAT}. Upgrade simdep.",
        )
    if document.pop("checksum", None) != _checksum(_text(document)):
        raise refusal(path, _DAMAGED.format("it was changed after it was written"))
    return document


def _parse(path: FilePath) -> Document:
    if not os.path.isfile(path):  # noqa: PTH113
        raise refusal(path, "there is no such file. Check its name and folder.")
    try:
        document = json.loads(Path(path).read_bytes())
    except OSError as error:
        raise refusal(path, f"the file cannot be read: {error.strerror}.") from None
    except (ValueError, RecursionError):
        if is_stored_result(path):
            raise refusal(path, _DAMAGED.format("it is cut short or garbled")) from None
        document = None
    if not isinstance(document, dict) or document.get("kind") != _KIND:
        raise refusal(path, 'this is no stored result. "simdep run --out FILE.json" writes one.')
    return document


def _text(document: Document) -> str:
    return json.dumps(document, separators=(",", ":"))


def _checksum(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
