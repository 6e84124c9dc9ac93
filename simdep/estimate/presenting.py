"""The one way from a result up to `simdep.present`, which draws it and lays it out.

That package is imported by name and only when asked for, as pandas does with its plotting back end.
So results are plain data, and cost no import of Matplotlib.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Protocol, cast

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PLOTS, _NOTEBOOK = "simdep.present.plots.back_end", "simdep.present.notebook.back_end"


class Pictures(Protocol):
    """Draws a result that has several kinds of picture, and keeps what they share."""

    def telling(self) -> list[str]: ...

    def draw(self, kind: str | None, ax: "Axes | None") -> "Axes": ...


def plot(result: object, ax: "Axes | None", **choices: object) -> "Axes":
    return cast("Axes", import_module(_PLOTS).plot(result, ax, **choices))


def pictures(result: object) -> Pictures:
    return cast(Pictures, import_module(_PLOTS).pictures(result))


def html(result: object) -> str:
    return cast(str, import_module(_NOTEBOOK).html(result))
