"""The whole model, and the places in a file that its values came from."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Annotated, Any

from pydantic import Field, PrivateAttr, model_validator

from simdep.model.base import Part, make
from simdep.model.blocks import Block
from simdep.model.components import Component
from simdep.model.dependence import CommonCause, Dependency
from simdep.model.errors import KeyPath, ModelError, Problem, quoted, suggest
from simdep.model.expressions import PARAMETER_NAME, TIME_UNITS
from simdep.model.fields import (
    MoneyRate,
    Name,
    PositiveDuration,
    PositiveNumber,
    Rate,
    ReadBy,
    Reference,
    Text,
    read_text,
    takes,
)
from simdep.model.quantities import Choice, Raw, Values, tidy
from simdep.model.resources import Crew, Stock

FORMAT = 1


@dataclass(frozen=True)
class Source:
    """Where a model's values were written. It plays no part in a model's equality."""

    file: str | None = field(default=None, compare=False)
    lines: Mapping[KeyPath, int] = field(default_factory=dict, compare=False)
    warnings: tuple[Problem, ...] = field(default=(), compare=False)  # from reading the file

    @contextmanager
    def placing_problems(self) -> Iterator[None]:
        """Give any problems raised within their file and line, in the order of the file."""
        try:
            yield
        except ModelError as error:
            placed = map(self._place, error.problems)
            raise ModelError(sorted(placed, key=lambda problem: problem.line or 0)) from None

    def _place(self, problem: Problem) -> Problem:
        path = problem.path
        while path and path not in self.lines:
            path = path[:-1]
        line = problem.line or self.lines.get(path)
        return replace(problem, file=problem.file or self.file, line=line)


def _read_parameter_name(given: object) -> str:
    name = unicodedata.normalize("NFC", read_text(given))
    if not re.fullmatch(PARAMETER_NAME, name):
        raise ModelError(f'{quoted(name)} cannot name a parameter. Use letters, digits and "_".')
    return name


def _read_time_unit(given: object) -> str:
    return Values({}, "h").word(tidy(given), Choice(TIME_UNITS))


_ParameterName = Annotated[str, ReadBy(_read_parameter_name)]


class Costs(Part):
    """What an outage costs, and how future money is discounted."""

    downtime: MoneyRate | None = None
    lost_production: MoneyRate | None = None
    discount_rate: Rate | None = None


class Model(Part):
    """A system, its parts, and how they fail and are maintained."""

    format: int = FORMAT
    name: Text = "model"
    description: Text | None = None
    time_unit: Annotated[str, ReadBy(_read_time_unit)] = "h"
    horizon: PositiveDuration | None = None
    when_down: Annotated[str, takes(Choice.of("run", "freeze"))] | None = None
    parameters: dict[_ParameterName, Annotated[Raw, ReadBy(tidy)]] = Field(default_factory=dict)
    crews: dict[Name, Crew] = Field(default_factory=dict)
    stocks: dict[Name, Stock] = Field(default_factory=dict)
    components: dict[Name, Component] = Field(min_length=1)
    blocks: dict[Name, Block] = Field(default_factory=dict)
    common_causes: dict[Name, CommonCause] = Field(default_factory=dict)
    dependencies: list[Dependency] = Field(default_factory=list)
    demand: PositiveNumber | None = None
    costs: Costs | None = None
    measures: list[Text] = Field(default_factory=list)
    system: Reference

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

    def _check(self) -> None:
        for name in self.blocks:
            if name in self.components:
                message = f'"{name}" is also the name of a component. Rename one of them.'
                raise ModelError(message, "blocks", name)
        if self.costs and self.costs.lost_production is not None and self.demand is None:
            message = 'production is a share of the demand. Add "demand" to the model.'
            raise ModelError(message, "costs", "lost_production")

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
