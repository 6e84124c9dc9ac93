"""Tells whether two installations draw and summarise replications alike."""

import hashlib
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parents[2]
_SAMPLING = ("model", "plan", "engine", "estimate")


@cache
def fingerprint() -> str:
    """Hash the code between a model and its sums. Unlike a number, it cannot be left unraised."""
    files = (path for part in _SAMPLING for path in (_PACKAGE / part).rglob("*.py"))
    digest = hashlib.sha256()
    for path in sorted(files, key=Path.as_posix):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]
