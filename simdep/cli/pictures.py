"""The `--plot` option that commands share."""

import sys
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Annotated, Protocol

import typer

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Plottable(Protocol):
    def plot(self, *, ax: "Axes | None" = None) -> "Axes": ...


class HasPictures(Protocol):
    @property
    def model(self) -> str: ...

    @property
    def pictures(self) -> tuple[str, ...]: ...

    def plot(self, kind: str | None = None, *, ax: "Axes | None" = None) -> "Axes": ...


def checked(file: str | None) -> str | None:
    """Refuse a file that cannot take a picture, so that a long run is not started in vain."""
    if file is not None:
        from simdep.present.plots.files import check_picture_file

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
        write(file, [lambda ax: subject.plot(ax=ax)])


def save_sheet(file: str | None, subject: HasPictures) -> None:
    """Write all the pictures that suit a result on one sheet, if that was asked for."""
    if file is not None:

        def draw(kind: str | None, ax: "Axes") -> None:
            subject.plot(kind, ax=ax)

        # With none that suits, `plot` says why.
        write(file, [partial(draw, kind) for kind in subject.pictures or [None]], subject.model)


def write(file: str, drawings: "Sequence[Callable[[Axes], object]]", title: str = "") -> None:
    from simdep.present.plots import files

    if files.save(file, drawings, title):
        print(
            "Warning: no font here has some letters of the names, so they show as boxes. "
            "An .svg file leaves them to the viewer's fonts.",
            file=sys.stderr,
        )
