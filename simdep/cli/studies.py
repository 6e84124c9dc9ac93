"""What the commands of the studies share: their options, and how they end."""

import inspect
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

import typer

import simdep
from simdep.cli import common

if TYPE_CHECKING:
    from simdep.model import Model
    from simdep.studies.bench import StudyOptions
    from simdep.studies.figures import Study

Found = TypeVar("Found", bound="Study")


def option(name: str, metavar: str, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text, show_default=False)


Method = Annotated[
    str, option("--method", "HOW", "auto (exact where that is quick), exact or simulate.")
]
MaxTime = Annotated[
    str | None,
    option("--max-time", "T", "Stop after this long. [default: 15s; for optimise, 30s]"),
]
Out = Annotated[str | None, option("--out", "FILE", "Write the figures to a CSV file too.")]


@dataclass(frozen=True, kw_only=True)
class Shared:
    """The options of every study. Typer reads them from the fields."""

    measure: common.Measures = None
    horizon: common.Horizon = None
    settings: common.Settings = None
    method: Method = "auto"
    replications: common.Replications = None
    precision: common.Precision = None
    max_time: MaxTime = None
    confidence: common.Confidence = "95%"
    seed: common.Seed = None
    engine: common.Engine = "auto"
    jobs: common.Jobs = None
    rare: common.Rare = "auto"
    out: Out = None
    as_json: common.Json = False

    def load(self, file: str) -> "Model":
        return common.load(file, self.settings, self.horizon)

    @property
    def options(self) -> "StudyOptions":
        return {
            "measures": self.measure or None,
            "method": self.method,
            "replications": self.replications,
            "precision": self.precision,
            "max_time": self.max_time,
            "confidence": self.confidence,
            "seed": self.seed,
            "engine": self.engine,
            "jobs": self.jobs,
            "rare": self.rare,
        }

    def deliver(self, study: Found, show: Callable[[Found], None]) -> None:
        if self.as_json:
            common.print_json(study.to_dict())
        else:
            show(study)
        if self.out is not None:
            from simdep.formats.files import write_atomically

            write_atomically(self.out, study.to_frame().to_csv(index=False, lineterminator="\n"))
        if study.stop == "interrupted":
            raise typer.Exit(common.Status.INTERRUPTED)


def study(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the shared options, which reach it as its first parameter."""
    _, *own = inspect.signature(command).parameters.values()
    shared = inspect.signature(Shared).parameters

    @wraps(command)
    def with_options(**given: Any) -> None:
        options = Shared(**{name: given.pop(name) for name in shared})
        _check_out(options.out)
        try:
            command(options, **given)
        except simdep.NoExactMethod as refusal:
            print(f'{refusal}\nLeave out "--method exact" to simulate.', file=sys.stderr)
            raise typer.Exit(common.Status.NO_EXACT_METHOD) from None

    parameters = [*own, *shared.values()]
    vars(with_options)["__signature__"] = inspect.Signature(parameters)
    with_options.__annotations__ = {each.name: each.annotation for each in parameters}
    return with_options


def _check_out(file: str | None) -> None:
    """Refuse a file that could not be written, before the study is run in vain."""
    from simdep.formats.files import check_writable

    if file is None:
        return
    if not file.lower().endswith(".csv"):
        raise simdep.ModelError(f'must name a CSV file, such as study.csv, not "{file}".', "--out")
    check_writable(file)
