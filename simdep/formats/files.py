"""Reading a file within the limits, and writing one so that a failure harms nothing."""

import os
import re
import secrets
import shutil
from pathlib import Path

from simdep.model import limits
from simdep.model.errors import ModelError, Problem

FilePath = str | os.PathLike[str]

_TABLE = re.compile(r".*\.(csv|tsv|xls|xls[xm](#[^/\\]+)?)", re.IGNORECASE | re.DOTALL)


def is_table(name: str) -> bool:
    return bool(_TABLE.fullmatch(name))


def split_sheet(name: str) -> tuple[str, str | None]:
    """Split "book.xlsx#Pumps" into the file and the sheet."""
    named = re.fullmatch(r"(.*\.xls[xm])#(.+)", name, re.IGNORECASE)
    return (named[1], named[2]) if named else (name, None)


def read_bytes(path: Path) -> bytes:
    if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises for some names)
        raise ModelError("this is a folder. Name a file.")
    try:
        with path.open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
    except (FileNotFoundError, ValueError):
        raise ModelError("there is no such file. Check its name and folder.") from None
    except OSError as error:
        raise ModelError(f"the file cannot be read: {error.strerror}.") from None
    if len(data) > limits.FILE_BYTES:
        raise ModelError(
            f'the file is larger than {limits.FILE_BYTES >> 20} MiB. Use "count" for like parts.'
        )
    return data


def write_atomically(path: FilePath, content: str | bytes) -> None:
    """Write a file whole or not at all. Text is written as UTF-8, with its line ends as given."""
    data = content.encode("utf-8", "backslashreplace") if isinstance(content, str) else content
    target = _target(path)
    draft = _draft_beside(target)
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise _unwritable(path, error) from None
    finally:
        if os.path.lexists(draft):
            draft.unlink()


def check_writable(path: FilePath) -> None:
    """Raise the error that writing would, so that a long run is not started in vain."""
    draft = _draft_beside(_target(path))
    try:
        draft.touch(exist_ok=False)
        draft.unlink()
    except OSError as error:
        raise _unwritable(path, error) from None


def _target(path: FilePath) -> Path:
    """Follow links to the file that is to be replaced, if it may be."""
    target = Path(os.path.realpath(path))
    try:
        if target.is_file():
            target.open("r+b").close()  # fails if it is read-only, or open in Excel
        elif target.exists():
            message = "this is a folder or a device. Name a file."
            raise ModelError([Problem(message, file=os.fspath(path))])
    except OSError as error:
        raise _unwritable(path, error) from None
    return target


def _draft_beside(target: Path) -> Path:
    return target.with_name(f".simdep-{secrets.token_hex(6)}.tmp")


def _unwritable(path: FilePath, error: OSError) -> ModelError:
    if isinstance(error, FileNotFoundError | NotADirectoryError):
        reason = "its folder does not exist. Make the folder, or choose another."
    elif isinstance(error, PermissionError):
        reason = "permission is denied. Close any program that has it open, or choose another."
    else:
        reason = f"{error.strerror}."
    return ModelError([Problem(f"the file cannot be written: {reason}", file=os.fspath(path))])
