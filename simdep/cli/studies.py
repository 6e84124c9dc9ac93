"""What the commands of the studies share: their options, and how they end."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

import typer

import simdep
from simdep.cli import common, output, pictures
from simdep.cli.common import option
from simdep.cli.flags import Command, RunFlags, with_flags

if TYPE_CHECKING:
    from simdep.model import Model
    from simdep.studies.figures import Study

Found = TypeVar("Found", bound="Study")


Method = Annotated[
    str, option("--method", "HOW", "auto (exact where that is quick), exact or simulate.")
]
MaxTime = Annotated[
    str | None,
    option("--max-time", "T", "Stop after this long. [default: 15s; optimise, spares: 50s]"),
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
class Shared(RunFlags):
    """The options of every study."""

    max_time: MaxTime = None
    method: Method = "auto"
    out: Out = None
    plot: pictures.Plot = None
    as_json: common.Json = False
    as_csv: Csv = False

    def load(self, file: str) -> "Model":
        model = super().load(file)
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
    def options(self) -> dict[str, Any]:
        return super().options | {"method": self.method}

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


def study(command: Command) -> Command:
    """Give a command the options of every study, which reach it as its parameter `shared`."""

    @wraps(command)
    def checked(shared: Shared, **given: Any) -> None:
        _check_output(shared)
        try:
            command(shared, **given)
        except simdep.NoExactMethod as refusal:
            message = f'{refusal}\nLeave out "--method exact" to simulate.'
            raise simdep.NoExactMethod(message) from None

    return with_flags(checked, last=True)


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
