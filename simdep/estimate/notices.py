"""Word to the user while a run goes on."""

import sys

PROGRESS_WIDTH = 60


def notify(notice: str) -> None:
    """Print a line on standard error, over any line of progress."""
    if sys.stderr:  # a program with no console has none
        line = f"\r{notice:{PROGRESS_WIDTH}}" if sys.stderr.isatty() else notice
        print(line, file=sys.stderr, flush=True)
