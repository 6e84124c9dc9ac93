"""The `--plot` option that commands share."""

from functools import partial
from typing import TYPE_CHECKING, Annotated, Protocol

import typer

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Plottable(Protocol):
    def plot(self, *, ax: "Axes | None" = None) -> "Axes": ...


class Album(Protocol):
    @property
    def pictures(self) -> tuple[str, ...]: ...

    def plot(self, kind: str | None = None, *, ax: "Axes | None" = None) -> "Axes": ...


def checked(file: str | None) -> str | None:
    """Refuse a file that cannot take a picture, so that a long run is not started in vain."""
    if file is not None:
        from simdep.plots.files import check_picture_file

        check_picture_file(file)
    return file


Plot = Annotated[
    str | None,
    typer.Option(
        "--plot", metavar="FILE", help="Draw it too, as .png, .svg or .pdf.", callback=checked
    ),
]


def save(file: str | None, subject: Plottable) -> None:
    """Write the picture of a result or a study, if one was asked for."""
    if file is not None:
        from simdep.plots import files

        files.save(file, [lambda ax: subject.plot(ax=ax)])


def save_sheet(file: str | None, subject: Album) -> None:
    """Write all the pictures that suit a result on one sheet, if that was asked for."""
    if file is not None:
        from simdep.plots import files

        def draw(kind: str, ax: "Axes") -> None:
            subject.plot(kind, ax=ax)

        files.save(file, [partial(draw, kind) for kind in subject.pictures])
