"""What a result knows of how it came about."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

from simdep.estimate.options import Options
from simdep.model.document import Model
from simdep.plan.lowering import lower
from simdep.plan.measures import Measure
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

    @classmethod
    def of(cls, measures: Sequence[Measure], options: Options, given: Mapping[str, Any]) -> Self:
        """`options` are those that were read from `given`."""
        return cls(
            measures=tuple(measure.name for measure in measures),
            seed=options.seed,
            replications=options.replications,
            precision=None if given.get("precision") is None else options.precision,
            max_time=None if given.get("max_time") is None else options.seconds,
            confidence=options.confidence,
            engine=given.get("engine", "auto"),
            rare=given.get("rare", "auto"),
            processes=bool(options.processes),
        )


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
        from simdep.formats.model_file import parse_model

        return parse_model(self.source, file="the stored model")

    @cached_property
    def plan(self) -> Plan:
        return lower(self.model)

    @property
    def version(self) -> str:
        from importlib.metadata import version

        return self.stored_by or version("simdep")
