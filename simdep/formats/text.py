"""The one place where a file's bytes become text."""

import codecs
import re
from pathlib import Path

from simdep.formats.files import read_bytes
from simdep.model.errors import ModelError, Problem, quoted

# UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32-LE",
    codecs.BOM_UTF32_BE: "UTF-32-BE",
    codecs.BOM_UTF16_LE: "UTF-16-LE",
    codecs.BOM_UTF16_BE: "UTF-16-BE",
    codecs.BOM_UTF8: "UTF-8",
}
# Without a mark, the zero bytes of a first character in ASCII show the encoding.
_ZEROS = {
    rb"[^\0]\0\0\0": "UTF-32-LE",
    rb"\0\0\0[^\0]": "UTF-32-BE",
    rb"[^\0]\0": "UTF-16-LE",
    rb"\0[^\0]": "UTF-16-BE",
}
_LATIN_PAGES = ["cp1252", "cp1250", "cp1254", "cp1257"]
_OTHER_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gbk", "cp949", "cp950"]
# What a wrong code page tends to make of a letter.
_SIGN_IN_WORD = re.compile(r"\w[|“”„†‡‰¡¢£¤¥¦§¨©ª¬¯±¶¸¹¼½¾¿]\w")
_SAMPLE_BYTES = 100_000


def read_text(path: Path) -> tuple[str, list[Problem]]:
    return decode(read_bytes(path))


def decode(data: bytes) -> tuple[str, list[Problem]]:
    """Return the text, with plain line ends, and a warning if its code page had to be guessed."""
    encoding = _declared(data)
    try:
        return _tidy(data.decode(encoding or "UTF-8")), []
    except UnicodeDecodeError as error:
        line = _tidy(data[: error.start].decode(encoding or "UTF-8")).count("\n") + 1
    if not encoding and (page := _xml_encoding(data)):
        return _tidy(data.decode(page)), []
    encoding = encoding or ("UTF-8" if _is_mostly_utf8(data) else None)
    if encoding or not (page := _code_page(data)):
        known = encoding or "Unicode or Windows"
        message = f"this line is not {known} text. Save the file with the encoding UTF-8."
        raise ModelError([Problem(message, line=line)])
    text = _tidy(data.decode(page))
    sample = next(word for word in re.split(r'[ \t\n,;:"]', text) if not word.isascii())
    message = (
        f"the file is not Unicode, and was read in the code page {page}, as in {quoted(sample)}. "
        "If that is wrong, save it with the encoding UTF-8."
    )
    return text, [Problem(message, line=line)]


def _tidy(text: str) -> str:
    # Old Windows programs end a file with Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    # Text that is copied from a page in Markdown may keep its fence.
    if (fence := re.match(r"\s*```\w* *(?=\n)", text)) and text.rstrip().endswith("\n```"):
        return "\n" * fence[0].count("\n") + text[fence.end() :].rstrip().removesuffix("```")
    return text


def _declared(data: bytes) -> str | None:
    marked = (name for mark, name in _MARKS.items() if data.startswith(mark))
    unmarked = (name for zeros, name in _ZEROS.items() if re.match(zeros, data))
    return next(marked, None) or next(unmarked, None)


def _is_mostly_utf8(data: bytes) -> bool:
    """Tell a damaged file from one in a code page, which would garble all its sound letters."""
    text = data.decode("UTF-8", "replace")
    return 2 * text.count("\ufffd") <= len(text) - len(text.encode("ascii", "ignore"))


def _xml_encoding(data: bytes) -> str | None:
    declared = re.match(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w-]{1,40})""", data)
    name = declared[1].decode() if declared else ""
    is_page = re.match("(?i)iso|windows|cp|latin|shift|euc|gb", name)
    return name if is_page and _fits(data, name) else None


def _code_page(data: bytes) -> str | None:
    """Choose a Windows code page: the first listed of those in which the text reads best."""
    from charset_normalizer import from_bytes

    if b"\0" in data:
        return None
    start = re.search(rb"[\x80-\xff]", data)
    nearby = data[max(start.start() - 20, 0) if start else 0 :][:_SAMPLE_BYTES]
    words = [word for word in re.split(rb"[\0-@]", nearby) if not word.isascii()]
    # An accent stands among plain letters, whereas other scripts fill whole words.
    letters = b"".join(word for word in words if len(word) > 2)
    latin = 2 * sum(byte > 127 for byte in letters) <= len(letters)
    first, second = (_LATIN_PAGES, _OTHER_PAGES) if latin else (_OTHER_PAGES, _LATIN_PAGES)
    pages = [p for p in first if _fits(data, p)] or [p for p in second if _fits(data, p)]
    sample = b" ".join(words[:-1] if len(words) > 100 else words)
    scores = {}
    for page in pages:
        match = from_bytes(sample, cp_isolation=[page], threshold=10).best()
        fit = (match.chaos, 0 if latin else -match.coherence) if match else (10, 0)
        scores[page] = (len(_SIGN_IN_WORD.findall(sample.decode(page, "ignore"))), *fit)
    return min(pages, key=scores.__getitem__, default=None)


def _fits(data: bytes, page: str) -> bool:
    try:
        data.decode(page)
    except (UnicodeDecodeError, LookupError):
        return False
    return True
