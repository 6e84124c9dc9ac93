"""The `--plot` option that commands share."""

from typing import TYPE_CHECKING, Annotated, Protocol

import typer

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Plottable(Protocol):
    def plot(self, *, ax: "Axes | None" = None) -> "Axes": ...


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
