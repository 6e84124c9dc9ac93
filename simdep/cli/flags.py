"""The flags of every command that simulates, which stand for `RunOptions`."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import wraps
from typing import TYPE_CHECKING, Annotated, Any

from simdep.cli import common
from simdep.cli.common import option, whole_option

if TYPE_CHECKING:
    from simdep.model import Model

Command = Callable[..., None]


@dataclass(frozen=True, kw_only=True)
class ModelFlags:
    measure: common.Measures = None
    horizon: common.Horizon = None
    settings: common.Settings = None

    def load(self, file: str) -> "Model":
        return common.load(file, self.settings, self.horizon)


@dataclass(frozen=True, kw_only=True)
class RunFlags(ModelFlags):
    """A flag that is left out is None, so that a resumed run can take it from its file."""

    replications: Annotated[
        int | None, whole_option("--replications", "N", "Stop after this many replications.")
    ] = None
    precision: Annotated[
        str | None, option("--precision", "P", "Stop at this relative half-width. [default: 1%]")
    ] = None
    max_time: Annotated[
        str | None,
        option("--max-time", "T", "Stop after this long. [default: 5s; with --precision, 60s]"),
    ] = None
    confidence: Annotated[str | None, common.CONFIDENCE] = None
    seed: common.Seed = None
    engine: common.Engine = None
    jobs: Annotated[int | None, whole_option("--jobs", "J", "The cores to use. [default: all]")] = (
        None
    )
    scheduler: Annotated[
        str | None, option("--scheduler", "ADDRESS", "Run on the Dask cluster at this address.")
    ] = None
    rare: Annotated[
        str | None,
        option("--rare", "WHEN", "Rare-event branching: auto, on or off. [default: auto]"),
    ] = None

    @property
    def options(self) -> dict[str, Any]:
        """The keywords for the Python function."""
        names = (field.name for field in fields(RunFlags) if field not in fields(ModelFlags))
        return {"measures": self.measure or None} | {name: getattr(self, name) for name in names}


def with_flags(command: Command, *, last: bool = False) -> Command:
    """Show Typer the fields of a command's `RunFlags`, in that parameter's place or `last`."""
    own = list(inspect.signature(command).parameters.values())
    (group,) = (each for each in own if RunFlags in getattr(each.annotation, "__mro__", ()))
    flags, place = inspect.signature(group.annotation).parameters, own.index(group)
    del own[place]
    place = len(own) if last else place
    listed = [*own[:place], *flags.values(), *own[place:]]

    @wraps(command)
    def gathered(**given: Any) -> None:
        given[group.name] = group.annotation(**{name: given.pop(name) for name in flags})
        command(**given)

    parameters = [each.replace(kind=each.KEYWORD_ONLY) for each in listed]
    vars(gathered)["__signature__"] = inspect.Signature(parameters)
    gathered.__annotations__ = {each.name: each.annotation for each in listed}
    return gathered
