"""What a result knows of how it came about."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from simdep.model.document import Model
from simdep.plan.lowering import lower
from simdep.plan.tables import Plan

FALSE_ALARM = 0.001
"""The chance that a correct simulation misses the strict interval of any of its measures."""


@dataclass(frozen=True, kw_only=True)
class Request:
    """The options that bear on a result, as they were given."""

    measures: tuple[str, ...]
    seed: int
    replications: int | None
    precision: float | None
    max_time: float | None  # in seconds
    confidence: float
    engine: str
    rare: str
    processes: bool  # the user's own took part, so the model does not tell all that happened


@dataclass(frozen=True, kw_only=True)
class Origin:
    source: Model | str  # a stored result keeps the text, so that its figures need no parsing
    request: Request
    strict: Mapping[str, tuple[float, float]]  # limits by measure, which share FALSE_ALARM
    stored_by: str | None = None  # the version of simdep, if it was read from a file

    @cached_property
    def model(self) -> Model:
        if isinstance(self.source, Model):
            return self.source
        from simdep.formats.yaml_file import parse_model

        return parse_model(self.source, file="the stored model")

    @cached_property
    def plan(self) -> Plan:
        return lower(self.model)

    @property
    def version(self) -> str:
        from importlib.metadata import version

        return self.stored_by or version("simdep")
