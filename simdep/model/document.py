"""The whole model, and the places in a file that its values came from."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Annotated, Any, NamedTuple

from pydantic import Field, PrivateAttr, model_validator

from simdep.model import limits
from simdep.model.base import IN_BATCHES, Part, make, optional
from simdep.model.blocks import Block
from simdep.model.components import Component
from simdep.model.dependence import CommonCause, Dependency, Restriction
from simdep.model.errors import KeyPath, ModelError, Problem, quoted, suggest
from simdep.model.expressions import PARAMETER_NAME, TIME_UNITS
from simdep.model.fields import (
    Money,
    MoneyRate,
    Name,
    PositiveDuration,
    Quantity,
    Rate,
    ReadBy,
    Reference,
    Text,
    read_text,
    takes,
)
from simdep.model.maintenance import Shutdown
from simdep.model.phases import Phase
from simdep.model.profiles import Profile, number_or_profile
from simdep.model.quantities import POSITIVE_NUMBER, Choice, Raw, Values, tidy
from simdep.model.resources import Crew, Stock

FORMAT = 1
NO_SYSTEM = '"system" is missing. Add it.'


class Listed(NamedTuple):
    """The row of a table that a component or a block came from."""

    file: str
    line: int
    columns: Mapping[KeyPath, str]  # the letter of each key's column; () is that of the name
    modes: Mapping[str, int] = {}  # the line of each that has a row of its own

    def at(self, path: KeyPath) -> tuple[int, str | None]:
        """Give the line and the cell of a key."""
        if len(path) > 1 and path[0] == "modes" and path[1] in self.modes:
            row = self._replace(line=self.modes[str(path[1])])
            return row.line, row.cell(path[2:] or ("mode",))
        return self.line, self.cell(path) or self.cell(("buffer", *path))

    def cell(self, path: KeyPath) -> str | None:
        for length in range(len(path), 0, -1):
            if path[:length] in self.columns:
                return f"{self.columns[path[:length]]}{self.line}"
        return None if path else f"{self.columns[()]}{self.line}"


@dataclass(frozen=True)
class Source:
    """Where a model's values were written. It plays no part in a model's equality."""

    file: str | None = field(default=None, compare=False)
    lines: Mapping[KeyPath, int] = field(default_factory=dict, compare=False)
    warnings: tuple[Problem, ...] = field(default=(), compare=False)  # from reading the files
    listed: Mapping[str, Listed] = field(default_factory=dict, compare=False)  # by name
    included: Mapping[KeyPath, str] = field(default_factory=dict, compare=False)  # other files
    choices: tuple[str, ...] = field(default=(), compare=False)  # settings that the reader used

    @contextmanager
    def placing_problems(self) -> Iterator[None]:
        try:
            yield
        except ModelError as error:
            raise self.error(error.problems) from None

    @contextmanager
    def placing_blocks(self) -> Iterator[None]:
        """Place those problems of a run that are in a block. Others may be with its options."""
        try:
            yield
        except ModelError as error:
            if all(problem.path[:1] == ("blocks",) for problem in error.problems):
                raise self.error(error.problems) from None
            raise

    def error(self, problems: Iterable[Problem]) -> ModelError:
        """Give problems their file and line, and put them in the order of the files."""
        placed = map(self.place, problems)
        return ModelError(sorted(placed, key=lambda p: (p.file != self.file, p.file, p.line or 0)))

    def place(self, problem: Problem) -> Problem:
        path = problem.path
        if problem.file:
            return problem
        in_a_row = len(path) > 1 and path[0] in ("components", "blocks")
        if in_a_row and (row := self.listed.get(str(path[1]))):
            line, cell = row.at(path[2:])
            return replace(problem, file=row.file, line=line, cell=cell)
        file = self.included.get(path[:2], self.file)
        return replace(problem, file=file, line=problem.line or self.line_of(path))

    def line_of(self, path: KeyPath) -> int | None:
        while path and path not in self.lines:
            path = path[:-1]
        return self.lines.get(path)


def _read_parameter_name(given: object) -> str:
    name = unicodedata.normalize("NFC", read_text(given))
    if not re.fullmatch(PARAMETER_NAME, name):
        raise ModelError(f'{quoted(name)} cannot name a parameter. Use letters, digits and "_".')
    return name


def _read_time_unit(given: object) -> str:
    return Values({}, "h").word(tidy(given), Choice(TIME_UNITS))


ParameterName = Annotated[str, ReadBy(_read_parameter_name)]


class Costs(Part):
    """What an outage costs, and how future money is discounted."""

    downtime: MoneyRate | None = optional("Money per time that the system is down", default="0")
    lost_production: MoneyRate | None = optional(
        "Money per time with nothing delivered, and pro rata for less. Needs `demand`", default="0"
    )
    lost_volume: Money | None = optional(
        "Money for each unit of volume (flow times `time_unit`) not delivered. Needs `demand`",
        default="0",
    )
    discount_rate: Rate | None = optional(
        "The continuous rate at which money is discounted, such as `5%/y`", default="0"
    )


class Report(Part):
    """What the author adds to a report. None of it bears on a result."""

    title: Text | None = optional("The title of the report", default="the model's `name`")
    client: Text | None = optional("Whom the report is for")
    author: Text | None = optional("Who made it")
    revision: Text | None = optional("Its revision, such as `B`")
    conclusions: Text | None = optional(
        "The author's own, for the first page. An empty line begins a paragraph"
    )


class Model(Part):
    """A system, its parts, and how they fail and are maintained."""

    format: int = optional("The version of the file format", default="1", value=FORMAT)
    name: Text = optional(
        "A title for reports", default="the file's name, or `model`", value="model"
    )
    description: Text | None = optional("Free text")
    time_unit: Annotated[str, ReadBy(_read_time_unit)] = optional(
        "The unit of bare numbers and of results", default="`h`", value="h"
    )
    horizon: PositiveDuration | None = optional(
        "The mission time. Without it, only long-run measures and the MTTF can be asked for"
    )
    when_down: Annotated[str, takes(Choice.of("run", "freeze"))] | None = optional(
        "`freeze` stops all ageing while the system is down", default="`run`"
    )
    parameters: dict[ParameterName, Annotated[Raw, ReadBy(tidy)]] = Field(
        default_factory=dict, description="Named values, each used as `$name`"
    )
    crews: dict[Name, Crew] = Field(default_factory=dict, description="Named crews of repairers")
    stocks: dict[Name, Stock] = Field(
        default_factory=dict, description="Named stocks of spare parts"
    )
    shutdowns: dict[Name, Shutdown] = Field(
        default_factory=dict, description="Named planned stops, such as turnarounds"
    )
    components: Annotated[dict[Name, Component], Field(min_length=1), IN_BATCHES] = Field(
        description="Named components; in a file, also equipment lists"
    )
    blocks: Annotated[dict[Name, Block], IN_BATCHES] = Field(
        default_factory=dict, description="Named blocks, which combine components and other blocks"
    )
    common_causes: dict[Name, CommonCause] = Field(
        default_factory=dict, description="Named common causes of failure"
    )
    dependencies: list[Dependency] = Field(
        default_factory=list, description="A list of failures that bring others with them"
    )
    restrictions: list[Restriction] = Field(
        default_factory=list, description="A list of sequences and mutual exclusions of failures"
    )
    demand: Annotated[Quantity | Profile, number_or_profile(POSITIVE_NUMBER)] | None = optional(
        "The flow wanted from the system: a bare number, or a profile"
    )
    costs: Costs | None = optional("The costs of outages, and the discount rate")
    measures: list[Text] = Field(
        default_factory=list,
        description="The measures to report when none is asked for, in place of the usual ones",
    )
    report: Report | None = optional("The title block and the conclusions of a report")
    phases: dict[Name, Phase] = Field(
        default_factory=dict, description="The named phases of a mission, in their order"
    )
    system: Reference | None = optional(
        "The one node whose state is the system's",
        default="required, unless no phase needs it or an equipment list has a root",
    )

    _source: Source = PrivateAttr(default_factory=Source)

    @model_validator(mode="before")
    @classmethod
    def _in_this_format(cls, keys: Any) -> Any:
        """Check the format before all else, since a later one may have other keys."""
        if not isinstance(keys, dict):
            return keys
        keys = {k: v for k, v in keys.items() if v is not None or k not in cls.model_fields}
        given = keys.get("format", FORMAT)
        if str(given) not in (f"{FORMAT}", f"{FORMAT}.0"):
            raise ModelError(
                f"this version of simdep reads format {FORMAT}, not {quoted(given)}. "
                f'Upgrade simdep for a later format, or write "format: {FORMAT}".',
                "format",
            )
        return keys

    def _stated(self) -> dict[str, Any]:
        return {key: value for key, value in self if value not in (None, {}, [])}

    def _check(self) -> None:
        if self.system is None and not self.phases:
            raise ModelError(NO_SYSTEM)
        if len(self.phases) > limits.PHASES:
            raise ModelError(
                f"a model has at most {limits.PHASES:,} phases. They repeat by themselves; for "
                "a demand or a speed that changes often, use a profile.",
                "phases",
            )
        for name in self.blocks:
            if name in self.components:
                message = f'"{name}" is also the name of a component. Rename one of them.'
                raise ModelError(message, "blocks", name)
        for key in ("lost_production", "lost_volume"):
            demands = [self.demand, *(phase.demand for phase in self.phases.values())]
            if getattr(self.costs, key, None) is not None and all(d is None for d in demands):
                message = 'production is a share of the demand. Add "demand" to the model.'
                raise ModelError(message, "costs", key)

    def with_settings(
        self,
        *,
        parameters: Mapping[str, float | str] | None = None,
        horizon: float | str | None = None,
    ) -> "Model":
        """Return a copy with other values for some of its parameters, or another horizon."""
        for name in parameters or {}:
            if name not in self.parameters:
                hint = suggest(str(name), self.parameters)
                raise ModelError(f"there is no parameter {quoted(name)} to set. {hint}")
        keys = {key: value for key, value in self if key in self.model_fields_set}
        if parameters:
            keys["parameters"] = {**self.parameters, **parameters}
        if horizon is not None:
            keys["horizon"] = horizon
        model = type(self)(**keys)
        model._source = self._source
        return model


def build_model(keys: object, source: Source) -> Model:
    """Check what a reader found in a file, and make it a model that knows its source."""
    with source.placing_problems():
        model = make(Model, keys)
    model._source = source
    return model


def source_of(model: Model) -> Source:
    return model._source
