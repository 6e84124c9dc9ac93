"""The types of keys. Each keeps its value as written, and checks it if it has no parameters."""

import functools
import numbers
import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, get_args

from pydantic import GetCoreSchemaHandler
from pydantic_core import CoreSchema, core_schema

from simdep.model import limits
from simdep.model.base import Part
from simdep.model.errors import ModelError, quoted, under
from simdep.model.quantities import (
    COUNT,
    DURATION,
    FLAG,
    NUMBER,
    POSITIVE_DURATION,
    POSITIVE_NUMBER,
    PROBABILITY,
    RATE,
    Choice,
    Domain,
    Raw,
    Values,
    tidy,
    whole_numbers,
)

_CONTROL = re.compile(r"[\0-\x1f\x7f-\x9f\ud800-\udfff]")


@dataclass(frozen=True, eq=False)
class ReadBy:
    """Marks a type whose values one function checks and builds. The type gives only the schema."""

    read: Callable[[Any], Any]
    kind: Domain | Choice | None = None

    def __get_pydantic_core_schema__(self, source: Any, build: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.no_info_wrap_validator_function(
            lambda value, _: self.read(value), build(source)
        )


def check_literal(value: object, kind: Domain | Choice) -> Raw:
    raw = tidy(value)
    if "$" not in str(raw):
        _check_once(raw, kind)
    return raw


@functools.lru_cache(maxsize=4096, typed=True)
def _check_once(raw: Raw, kind: Domain | Choice) -> None:
    values = Values({}, "h")
    if isinstance(kind, Choice):
        values.word(raw, kind)
    else:
        values.exact(raw, kind)


def takes(kind: Domain | Choice) -> ReadBy:
    return ReadBy(lambda value: check_literal(value, kind), kind)


@functools.cache
def kind_of(part: type[Part], key: str) -> Any:
    """Find the domain or the choice that a key was declared with."""
    field = part.model_fields[key]
    pending = [field.annotation, *field.metadata]
    while not (isinstance(marker := pending.pop(), ReadBy) and marker.kind):
        pending += get_args(marker)
    return marker.kind


def read_text(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | numbers.Integral):
        raise ModelError(f"text belongs here, not {quoted(value)}.")
    return value if isinstance(value, str) else str(tidy(value))


def read_reference(value: object) -> str:
    text = unicodedata.normalize("NFC", read_text(value)).strip()
    if not text or _CONTROL.search(text):
        raise ModelError("a name cannot be empty or hold a control character.")
    return text


def read_references(value: object) -> str | list[str]:
    if not isinstance(value, list | tuple):
        return read_reference(value)
    if not value:
        raise ModelError("this is empty. Give at least one name.")
    return [read_reference(entry) for entry in value]


def _read_team(value: object) -> str | dict[str, Raw]:
    if isinstance(value, list | tuple):
        raise ModelError('say how many of each crew it takes, as in "{fitters: 2, crane: 1}".')
    if not isinstance(value, Mapping):
        return read_reference(value)
    if not value:
        raise ModelError("this is empty. Name at least one crew.")
    team = {}
    for name, members in value.items():
        with under(str(name)):
            team[read_reference(name)] = check_literal(members, COUNT)
    return team


def _read_name(value: object) -> str:
    name = read_reference(value)
    if isinstance(value, str) and value != value.strip():
        raise ModelError(f"the name {quoted(value)} starts or ends with a space. Remove it.")
    if "." in name or ":" in name or name.startswith("$"):
        raise ModelError(
            f'the name {quoted(name)} cannot hold "." or ":", or start with "$", since paths, '
            'measures and parameters use these. Use "_" instead.'
        )
    if len(name) > limits.NAME_LENGTH:
        raise ModelError(f"a name has at most {limits.NAME_LENGTH} characters. Shorten this one.")
    return name


Quantity = int | float | str

Text = Annotated[str, ReadBy(read_text)]
Name = Annotated[str, ReadBy(_read_name)]
Reference = Annotated[str, ReadBy(read_reference)]
References = Annotated[str | list[str], ReadBy(read_references)]
Team = Annotated[str | dict[str, Quantity], ReadBy(_read_team)]
Flag = Annotated[bool | str, takes(FLAG)]
Duration = Annotated[Quantity, takes(DURATION)]
PositiveDuration = Annotated[Quantity, takes(POSITIVE_DURATION)]
Rate = Annotated[Quantity, takes(RATE)]
Probability = Annotated[Quantity, takes(PROBABILITY)]
Share = Annotated[Quantity, takes(Domain('a share from 0 to 1, such as 0.5 or "50%"', high=1))]
Number = Annotated[Quantity, takes(NUMBER)]
PositiveNumber = Annotated[Quantity, takes(POSITIVE_NUMBER)]
Count = Annotated[Quantity, takes(COUNT)]
PositiveCount = Annotated[Quantity, takes(whole_numbers(1))]
Money = Annotated[Quantity, takes(Domain("an amount of 0 or more, with no currency"))]
MoneyRate = Annotated[
    Quantity, takes(Domain('money per time of 0 or more, such as "100/h"', time_power=-1))
]
Dormancy = Annotated[
    Quantity,
    takes(Domain('"hot", "cold" or a factor between', high=1, words={"hot": 1, "cold": 0})),
]
