"""The one place where a file's bytes become text."""

import codecs
import re
from pathlib import Path

from simdep.model import limits
from simdep.model.errors import ModelError, Problem

# UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32-LE",
    codecs.BOM_UTF32_BE: "UTF-32-BE",
    codecs.BOM_UTF16_LE: "UTF-16-LE",
    codecs.BOM_UTF16_BE: "UTF-16-BE",
}
# Without a mark, the zero bytes of a first character in ASCII show the encoding.
_ZEROS = {
    rb"[^\0]\0\0\0": "UTF-32-LE",
    rb"\0\0\0[^\0]": "UTF-32-BE",
    rb"[^\0]\0": "UTF-16-LE",
    rb"\0[^\0]": "UTF-16-BE",
}


def read_text(path: Path) -> str:
    """Read a Unicode file, with any line ends. A code page is refused rather than guessed."""
    data = _read_bytes(path)
    encoding = _encoding_of(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding).count("\n") + 1
        message = (
            f"this line is not {encoding} text; the file may be in a Windows code page. "
            "Save it with the encoding UTF-8."
        )
        raise ModelError([Problem(message, line=line)]) from None
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def _read_bytes(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise ModelError("this is a folder. Name a model file.")
        with path.open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
    except FileNotFoundError:
        raise ModelError("there is no such file. Check its name and folder.") from None
    except OSError as error:
        raise ModelError(f"the file cannot be read: {error.strerror}.") from None
    if len(data) > limits.FILE_BYTES:
        raise ModelError(
            f'the file is larger than {limits.FILE_BYTES >> 20} MiB. Use "count" for like parts.'
        )
    return data


def _encoding_of(data: bytes) -> str:
    marked = (name for mark, name in _MARKS.items() if data.startswith(mark))
    unmarked = (name for zeros, name in _ZEROS.items() if re.match(zeros, data))
    return next(marked, None) or next(unmarked, "UTF-8")
