"""The error that bad input raises, and the hints that go into it."""

import difflib
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

KeyPath = tuple[str | int, ...]
"""The keys and list positions that lead from the top of a model to a value."""

_MOST_PROBLEMS_SHOWN = 20
_MOST_PROBLEMS_SOUGHT = 100
_MOST_OPTIONS_SHOWN = 30
_MOST_OPTIONS_COMPARED = 2_000
_LONGEST_QUOTE = 60
# What standards and other tools call a key or a measure. No likeness of spelling would find these.
_OTHER_WORDS = {
    "horizon": "mission(_time)?|lifetime",
    "count": "quantity|qty",
    "failure_rate": "(lambda|λ)_?d?u?|fit",
    "coverage": "dc|diagnostic_coverage",
    "inspection": "(proof_?)?test(_interval)?",
    "preventive": "pm|maintenance|overhaul",
    "every": "interval|period",
    "shape": "beta|β",
    "scale": "eta|η|characteristic_life",
    "need": r"k|required|vot(e|ing)|[\dkm]+oo[\dn]+",
    "fails_if_any": "or",
    "fails_if_all": "and",
    "fails_in_order": "pand",
    "fails_if_first": "por",
    "unavailability": "pfd_?(avg)?",
    "steady_failure_rate": "pfh",
}


@dataclass(frozen=True, slots=True)
class Problem:
    """One thing that is wrong with a model, and where."""

    message: str
    path: KeyPath = ()
    file: str | None = None
    line: int | None = None
    cell: str | None = None  # in a table, such as "C7"

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line) if part is not None)
        parts = (place, self.cell and f"cell {self.cell}", dotted(self.path), self.message)
        return ": ".join(part for part in parts if part)


class ModelError(ValueError):
    """A model, or a question about it, that cannot be accepted. `problems` lists each reason."""

    def __init__(self, message: str | Iterable[Problem], *path: str | int) -> None:
        problems = [Problem(message, path)] if isinstance(message, str) else message
        self.problems = tuple(dict.fromkeys(problems))
        super().__init__(self.problems)

    def __str__(self) -> str:
        lines = [str(problem) for problem in self.problems[:_MOST_PROBLEMS_SHOWN]]
        if len(self.problems) > len(lines):
            lines.append(f"... and at least {len(self.problems) - len(lines)} more.")
        return "\n".join(lines)


@contextmanager
def under(*path: str | int) -> Iterator[None]:
    """Put `path` before the paths of any problems raised within."""
    try:
        yield
    except ModelError as error:
        raise ModelError(replace(p, path=path + p.path) for p in error.problems) from None


class Findings:
    """Gathers the problems of independent checks, so that they are reported together."""

    def __init__(self) -> None:
        self._problems: list[Problem] = []

    @contextmanager
    def at(self, *path: str | int) -> Iterator[None]:
        """Note any problems raised within, under `path`, and carry on unless there are many."""
        try:
            yield
        except ModelError as error:
            self._problems += (replace(p, path=path + p.path) for p in error.problems)
        if len(self._problems) >= _MOST_PROBLEMS_SOUGHT:
            self.raise_any()

    def raise_any(self) -> None:
        if self._problems:
            raise ModelError(self._problems)


def suggest(name: str, options: Iterable[str]) -> str:
    """Return a sentence that names the nearest of the options, or else lists them."""
    names = list(options)
    if not names:
        return "None is defined."
    folded = {option.casefold(): option for option in names[:_MOST_OPTIONS_COMPARED]}
    word = name.casefold()[:200]
    meant = [ours for ours, theirs in _OTHER_WORDS.items() if re.fullmatch(theirs, word)]
    near = [ours for ours in meant if ours in folded and word not in folded]
    if near := near or difflib.get_close_matches(word, folded, n=1):
        return f'Did you mean "{folded[near[0]]}"?'
    more = ", ..." if len(names) > _MOST_OPTIONS_SHOWN else "."
    return f"Choose from: {', '.join(names[:_MOST_OPTIONS_SHOWN])}{more}"


def dotted(path: KeyPath) -> str:
    """Write a path as in "blocks.pair.series[0]"."""
    steps = (f"[{key}]" if isinstance(key, int) else f".{key}" for key in path)
    return "".join(steps).removeprefix(".")


def quoted(value: object) -> str:
    """Show a user's value in a message, briefly."""
    if value is None:
        return "an empty value"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, list | tuple | dict):
        return "a mapping" if isinstance(value, dict) else "a list"
    if isinstance(value, int) and value.bit_length() > 200:
        return "a huge number"
    text = str(value)
    if len(text) > _LONGEST_QUOTE:
        text = text[:_LONGEST_QUOTE] + "..."
    return text if isinstance(value, int | float) else f'"{text}"'
