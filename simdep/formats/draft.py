"""What a reader found in a file, before it is checked as a model."""

from dataclasses import dataclass, replace
from typing import Any

from simdep.formats.bare_times import doubtful_times
from simdep.model.document import Model, Source, build_model
from simdep.model.errors import ModelError, Problem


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
        if suspicions := doubtful_times(self.keys, model, self.source.listed):
            warnings = (*self.source.warnings, *suspicions)
            return build_model(self.keys, replace(self.source, warnings=warnings))
        return model
