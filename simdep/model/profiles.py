"""Quantities that change in steps: a load curve, a duty cycle, the weather."""

import math
from collections.abc import Mapping
from typing import Annotated

from pydantic import Field

from simdep.model import limits
from simdep.model.base import Part, make, optional
from simdep.model.errors import ModelError, under
from simdep.model.fields import (
    Flag,
    Number,
    PositiveDuration,
    Quantity,
    ReadBy,
    Text,
    check_literal,
)
from simdep.model.quantities import Domain, Raw

ANY_NUMBER = Domain("a bare number", low=-math.inf)


def _read_values(given: object) -> list[Raw]:
    if hasattr(given, "tolist"):  # an array, or a column of a data frame
        given = given.tolist()
    if not isinstance(given, list | tuple) or not given:
        raise ModelError('a list of numbers belongs here, such as "[40, 100, 130]".')
    if len(given) > limits.PROFILE_VALUES:
        most = f"{limits.PROFILE_VALUES:,}"
        raise ModelError(f'a profile has at most {most} values. Use a longer "step".')
    values = []
    for position, value in enumerate(given):
        if type(value) in (int, float) and (not value or 1e-99 < abs(value) < 1e99):
            values.append(value)
            continue
        with under(position):
            if value is None or value != value:
                raise ModelError("this value is missing. Fill the gap.")
            values.append(check_literal(value, ANY_NUMBER))
    return values


class Profile(Part):
    """A number that changes in steps: `values`, or a `column` of a `file`."""

    values: Annotated[list[Quantity], ReadBy(_read_values, ANY_NUMBER)] | None = optional(
        "A list of numbers, each of which holds for one step, from time 0"
    )
    file: Text | None = optional("In place of `values`: a CSV file or a workbook")
    column: Text | None = optional("With `file`: the title of the column")
    step: PositiveDuration = Field(description="The duration for which each value holds")
    scale: Number | None = optional("A factor on every value", default="1")
    repeat: Flag | None = optional(
        "Whether the whole repeats; if not, the last value stays", default="`true`"
    )
    shuffle: PositiveDuration | None = optional(
        "Cut the values into stretches of this duration, and draw those with replacement",
        default="in order",
    )
    source: Text | None = optional(
        "A name for the data. Profiles from one source are shuffled alike", default="the `file`"
    )

    def _check(self) -> None:
        self._exactly_one("values", "file")
        self._only_with("file", "column")
        if self.file is not None and self.column is None:
            raise ModelError('"column" is missing. Give the title of the column to read.')


def number_or_profile(domain: Domain) -> ReadBy:
    def read(given: object) -> Profile | Raw:
        if isinstance(given, list | tuple):
            raise ModelError('a profile needs its step. Write "{values: [...], step: 1 h}".')
        if isinstance(given, Profile | Mapping):
            return make(Profile, given)
        return check_literal(given, domain)

    return ReadBy(read, domain)
