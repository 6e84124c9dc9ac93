"""Standard output and error, whose failure must not cost a run its files."""

import errno
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any, TextIO

from simdep.cli.common import Status

_READER_HAS_LEFT = (errno.EPIPE, errno.EINVAL)  # Windows gives the second


class _Guarded:
    """A stream that drops all that follows its first failure, and remembers that."""

    def __init__(self, stream: TextIO | None) -> None:
        self._stream = stream or io.StringIO()  # a program with no console has none
        self.failure: OSError | None = None
        self.reconfigure(errors="backslashreplace")  # a code page may lack the letters of a name

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def reconfigure(self, **settings: Any) -> None:
        if isinstance(self._stream, io.TextIOWrapper):
            self._stream.reconfigure(**settings)

    def write(self, text: str) -> int:
        try:
            return len(text) if self.failure else self._stream.write(text)
        except OSError as error:
            self._give_up(error)
            return len(text)

    def flush(self) -> None:
        try:
            self._stream.flush()
        except OSError as error:
            self._give_up(error)

    def _give_up(self, error: OSError) -> None:
        self.failure = self.failure or error
        # Python would fail again as it exits, over what is left in the buffer.
        with suppress(OSError), open(os.devnull, "w") as nowhere:  # noqa: PTH123
            os.dup2(nowhere.fileno(), self._stream.fileno())


@contextmanager
def guarded() -> Iterator[None]:
    """Let a command finish whatever becomes of its output. A reader that leaves is no fault."""
    out = _Guarded(sys.stdout)
    with redirect_stdout(out), redirect_stderr(_Guarded(sys.stderr)):
        try:
            yield
        finally:
            out.flush()
            if out.failure and out.failure.errno not in _READER_HAS_LEFT:
                print(f"The output cannot be written: {out.failure.strerror}.", file=sys.stderr)
                sys.exit(Status.BAD_INPUT)


def print_document(text: str, *, for_excel: bool = False) -> None:
    """Print in UTF-8, since a code page would spoil names on their way into a file."""
    if isinstance(sys.stdout, _Guarded) and sys.stdout.encoding not in ("utf-8", "UTF-8", None):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
        if for_excel and not text.isascii():
            text = "\ufeff" + text  # or Excel would read it in that code page
    print(text, end="")
