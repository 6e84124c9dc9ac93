"""What a reader found in a file, before it is checked as a model."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from simdep.model.document import Model, Source, build_model
from simdep.model.errors import KeyPath, ModelError, Problem


@dataclass(frozen=True)
class Draft:
    keys: dict[str, Any]  # plain data, as in a YAML file
    source: Source
    problems: tuple[Problem, ...] = ()  # those that did not stop the reading

    def build(self) -> Model:
        """Make the model, or raise the reader's problems together with those of the values."""
        problems = list(self.problems)
        try:
            model = build_model(self.keys, self.source)
        except ModelError as error:
            known = {problem.path for problem in problems}
            problems += (problem for problem in error.problems if problem.path not in known)
        if problems:
            raise self.source.error(problems)
        return model


def walk(keys: dict[str, Any]) -> Iterator[tuple[KeyPath, Any]]:
    """Give every value of a draft's keys, at any depth, with its path."""
    waiting: list[tuple[KeyPath, Any]] = [((), keys)]
    while waiting:
        path, value = waiting.pop()
        yield path, value
        if isinstance(value, dict | list):
            items = value.items() if isinstance(value, dict) else enumerate(value)
            waiting += (((*path, key), item) for key, item in items)
