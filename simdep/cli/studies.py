"""What the commands of the studies share: their options, and how they end."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

import typer

import simdep
from simdep.cli import common, output, pictures

if TYPE_CHECKING:
    from simdep.model import Model
    from simdep.studies.budget import StudyOptions
    from simdep.studies.figures import Study

Found = TypeVar("Found", bound="Study")


def option(name: str, metavar: str, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text, show_default=False)


Method = Annotated[
    str, option("--method", "HOW", "auto (exact where that is quick), exact or simulate.")
]
MaxTime = Annotated[
    str | None,
    option("--max-time", "T", "Stop after this long. [default: 15s; for optimise, 25s]"),
]
Out = Annotated[str | None, common.out_option("Write the figures to a .csv or .xlsx too.")]
Csv = Annotated[bool, typer.Option("--csv", help="Print the figures as CSV.")]
Vary = Annotated[
    list[str] | None,
    option("--vary", "NAME=VALUES", "A list, such as 1mo,3mo, or a range: 1..4. Repeatable."),
]
Uncertain = Annotated[
    list[str] | None,
    option(
        "--uncertain",
        "NAME=DIST",
        'Such as "mttf=lognormal(mean=2y, sd=1y)"; or, for a component, records or a saved fit: '
        "pump=pumps.csv. Repeatable.",
    ),
]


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
    scheduler: common.Scheduler = None
    out: Out = None
    plot: pictures.Plot = None
    as_json: common.Json = False
    as_csv: Csv = False

    def load(self, file: str) -> "Model":
        model = common.load(file, self.settings, self.horizon)
        if self.out is not None:
            from simdep.estimate.stored.guard import check_target

            check_target(self.out, model)
        return model

    def varied(self, option: str, given: list[str] | None) -> dict[str, str]:
        """Read NAME=VALUES options. What one of them varies cannot be set as well."""
        varied = read_settings(option, given)
        for name in varied.keys() & read_settings("--set", self.settings).keys():
            raise simdep.ModelError(f'"{name}" is also given with --set. Keep one.', option)
        return varied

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
            "scheduler": self.scheduler,
        }

    def deliver(self, study: Found, show: Callable[[Found], None]) -> None:
        output.deliver(
            study,
            _print_csv if self.as_csv else show,
            lambda: _save(self.out, study),
            lambda: pictures.save(self.plot, study),
            as_json=self.as_json,
        )
        if study.stop == "interrupted":
            raise typer.Exit(common.Status.INTERRUPTED)


def study(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the shared options, which reach it as its first parameter."""
    _, *own = inspect.signature(command).parameters.values()
    shared = inspect.signature(Shared).parameters

    @wraps(command)
    def with_options(**given: Any) -> None:
        options = Shared(**{name: given.pop(name) for name in shared})
        _check_output(options)
        try:
            command(options, **given)
        except simdep.NoExactMethod as refusal:
            message = f'{refusal}\nLeave out "--method exact" to simulate.'
            raise simdep.NoExactMethod(message) from None

    parameters = [*own, *shared.values()]
    vars(with_options)["__signature__"] = inspect.Signature(parameters)
    with_options.__annotations__ = {each.name: each.annotation for each in parameters}
    return with_options


def read_settings(option: str, given: list[str] | None) -> dict[str, str]:
    settings = {}
    for setting in given or ():
        name, equals, value = (part.strip() for part in setting.partition("="))
        if not (name and equals and value):
            raise simdep.ModelError(f'needs a name, "=" and a value, not "{setting}".', option)
        if name in settings:
            raise simdep.ModelError(f'"{name}" is given twice. Keep one.', option)
        settings[name] = value
    return settings


def _check_output(shared: Shared) -> None:
    """Refuse what could not be delivered, before the study is run in vain."""
    if shared.as_json and shared.as_csv:
        raise simdep.ModelError("give either --json or --csv, not both.")
    if shared.out is not None:
        from simdep.present.workbook.files import check_table_file

        check_table_file(shared.out)


def _print_csv(study: "Study") -> None:
    output.print_csv(study.to_frame(), study.warnings)


def _save(file: str | None, study: "Study") -> None:
    if file is not None:
        from simdep.present.words import BIAS
        from simdep.present.workbook.files import write_tables

        frame = study.to_frame()
        if file.lower().endswith(".xlsx"):  # people read workbooks; scripts read CSV
            frame = frame.replace({"verdict": BIAS})
        write_tables(file, {type(study).__name__.lower(): frame}, _about(study))


def _about(study: "Study") -> dict[str, object]:
    keys = ("model", "time_unit", "horizon", "when_down", "confidence", "seed", "warnings")
    return {key: getattr(study, key) for key in keys}
