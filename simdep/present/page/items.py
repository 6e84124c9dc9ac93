"""What the chapters of a report are made of."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from simdep.present.plots.files import render
from simdep.present.terminal.console import Grid


@dataclass(frozen=True)
class Picture:
    alt: str
    svg: bytes


@dataclass(frozen=True)
class Table:
    title: str
    grid: Grid
    notes: Sequence[str] = ()
    style: str = ""  # a class of the page's style sheet


@dataclass(frozen=True)
class Chapter:
    title: str
    lead: str = ""
    items: Sequence[Picture | Table] = ()
    notes: Sequence[str] = ()


def picture(alt: str, drawing: Callable[..., object]) -> Picture:
    return Picture(alt, render([lambda ax: drawing(ax=ax)], "svg"))
