"""Where the compiled loop is kept between runs. Nothing here imports Numba, which is slow."""

import functools
import hashlib
import os
import platform
import tempfile
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

import platformdirs

_ENGINE = Path(__file__).parent
_OF_THE_PLAN = ("accounts.py", "laws.py", "net_faults.py", "net_rows.py", "tables/*.py")
_READY = "ready"


def is_compiled(build: str = "") -> bool:
    """Tell whether a loop only needs loading: it is there, and just as it was written."""
    folder = cache_folder()
    if folder is None or (build and not any(build in f.name for f in _compiled_files(folder))):
        return False
    try:
        return (folder / _READY).read_bytes() == _checksum(folder)
    except OSError:
        return False


def mark_compiled() -> None:
    folder = cache_folder()
    if folder is not None and not is_compiled():
        with suppress(OSError):
            (folder / _READY).unlink(missing_ok=True)
            (folder / _READY).write_bytes(_checksum(folder))


def sound_folder() -> Path | None:
    """Give the folder, rid of damaged files: Numba would run their machine code unchecked."""
    folder = cache_folder()
    if folder is not None and not is_compiled():
        try:
            for file in _compiled_files(folder):
                file.unlink(missing_ok=True)
        except OSError:
            return None
    return folder


@functools.cache
def cache_folder() -> Path | None:
    """Find a folder for this very code, outside the install, which may be read-only."""
    chosen = os.environ.get("SIMDEP_CACHE_DIR")
    user = os.getuid() if hasattr(os, "getuid") else None
    homes = [
        Path(chosen) if chosen else platformdirs.user_cache_path("simdep", appauthor=False),
        Path(tempfile.gettempdir()) / f"simdep-{user or 'cache'}",
    ]
    for home in homes:
        folder = home / _source_key()
        try:
            home.mkdir(mode=0o700, parents=True, exist_ok=True)
            # What is loaded from here is run, so it must not be somebody else's.
            if user is None or home.stat().st_uid == user:
                folder.mkdir(exist_ok=True)
                for each in (folder, *filter(Path.is_dir, folder.iterdir())):
                    tempfile.TemporaryFile(dir=each).close()
                return folder
        except OSError:
            continue
    return None


def _compiled_files(folder: Path) -> list[Path]:
    return sorted(folder.glob("*/*.nb[ci]"))


def _checksum(folder: Path) -> bytes:
    return hashlib.sha256(b"".join(map(Path.read_bytes, _compiled_files(folder)))).digest()


def _source_key() -> str:
    """Hash all that goes into the loop: Numba itself notices changes in one file only."""
    digest = hashlib.blake2b(digest_size=10)
    plan = _ENGINE.parent / "plan"
    used = (path for pattern in _OF_THE_PLAN for path in plan.glob(pattern))
    for path in sorted([*_ENGINE.rglob("*.py"), *used]):
        digest.update(path.read_bytes())
    # Numba starts afresh when these change, and `is_compiled` must know.
    entry = _ENGINE / "compiled" / "kernel.py"
    setting = entry, entry.stat().st_mtime, version("numba"), platform.python_version()
    digest.update(repr((setting, platform.machine())).encode())
    return digest.hexdigest()
