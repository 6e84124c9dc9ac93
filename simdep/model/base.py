"""What all parts of a model share: strict keys, and errors in the user's terms."""

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple, Self, TypeVar

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    ModelWrapValidatorHandler,
    ValidationError,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    model_validator,
)

from simdep.model.errors import Findings, KeyPath, ModelError, Problem, quoted, suggest

_EXPECTED = {
    "list_type": 'a list, such as "[a, b]",',
    "dict_type": 'a mapping, such as "{name: ...}",',
    "model_type": 'a mapping, such as "{key: value}",',
}
_BATCH = 100
_FIRST = ("count", "fails_if", "standby")  # where a file puts them before the other keys


def key_of(field: str) -> str:
    return field.removesuffix("_")


def optional(meaning: str, *, default: str = "", value: Any = None) -> Any:
    """Declare a key that may be left out; `default` says in words what then applies."""
    return Field(value, description=meaning, json_schema_extra={"if_left_out": default})


class Key(NamedTuple):
    """What `help`, the JSON Schema and the manual say of a key."""

    meaning: str
    default: str
    required: bool

    def __str__(self) -> str:
        return f"{self.meaning}." + (f" Default: {self.default}." if self.default else "")


def keys_of(part: type["Part"]) -> dict[str, Key]:
    """Describe each field of a part, by its name in Python."""
    keys = {}
    for name, field in part.model_fields.items():
        extra = field.json_schema_extra
        default = str(extra["if_left_out"]) if isinstance(extra, dict) else ""
        keys[name] = Key(field.description or "", default, field.is_required())
    return keys


def summary_of(part: type["Part"]) -> str:
    return (part.__doc__ or "").partition("\n")[0]


class Part(BaseModel):
    """A frozen set of keys. Whatever needs no parameters is checked when it is made."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        alias_generator=key_of,
        populate_by_name=True,
        defer_build=True,
    )

    @classmethod
    def __pydantic_init_subclass__(cls, **options: Any) -> None:
        """List the keys in the docstring, for `help`."""
        lines = [f"        {name}: {key}" for name, key in keys_of(cls).items()]
        if lines:
            cls.__doc__ = "\n".join([cls.__doc__ or "", "", "    Attributes:", *lines]) + "\n"

    def __init__(self, /, **keys: Any) -> None:
        try:
            super().__init__(**keys)
        except ValidationError as error:
            raise ModelError(_explain(error, type(self))) from None
        self._check()

    @model_validator(mode="wrap")
    @classmethod
    def _from_any_mapping(cls, keys: Any, handler: ModelWrapValidatorHandler[Self]) -> Self:
        if isinstance(keys, Mapping):
            keys = {str(key): value for key, value in keys.items()}
        return handler(keys)

    def __setattr__(self, key: str, value: Any) -> None:
        if not key.startswith("_"):
            raise ModelError(f'a {type(self).__name__} cannot change. Make another with "{key}".')
        super().__setattr__(key, value)

    def __repr_args__(self) -> Iterator[tuple[str, Any]]:
        return ((key, value) for key, value in self if key in self.model_fields_set)

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self._stated() == other._stated()

    def __hash__(self) -> int:
        return hash((type(self), tuple(self._stated())))

    def _stated(self) -> dict[str, Any]:
        """Return the keys that say something, with their values."""
        return {key: value for key, value in self if value is not None}

    def _check(self) -> None:
        """Refuse keys that do not go together."""

    def _given(self, *keys: str) -> list[str]:
        return [key for key in keys if getattr(self, key) is not None]

    def _at_most_one(self, *keys: str) -> None:
        if len(given := self._given(*keys)) > 1:
            raise ModelError(f'give "{given[0]}" or "{given[1]}", not both.', given[1])

    def _exactly_one(self, *keys: str) -> None:
        self._at_most_one(*keys)
        if not self._given(*keys):
            raise ModelError(f"give {' or '.join(map(quoted, keys))}.")

    def _only_with(self, needed: str, *keys: str) -> None:
        if not self._given(needed):
            self._refuse(f'has no effect without "{needed}". Add that, or remove this.', *keys)

    def _refuse(self, reason: str, *keys: str) -> None:
        if given := self._given(*keys):
            raise ModelError(Problem(f'"{key}" {reason}', (key,)) for key in given)


def plain(value: Any) -> Any:
    """Turn parts into the mappings that a file would hold, with the keys that were given."""
    if isinstance(value, Part):
        keys = {key_of(key): entry for key, entry in value._stated().items()}
        return {key: plain(keys[key]) for key in sorted(keys, key=lambda key: key not in _FIRST)}
    if isinstance(value, dict):
        return {key: plain(entry) for key, entry in value.items()}
    return [plain(entry) for entry in value] if isinstance(value, list) else value


P = TypeVar("P", bound=Part)


def make(kind: type[P], keys: object) -> P:
    """Build a part from a mapping of its keys, unless it is one already."""
    if isinstance(keys, kind):
        return keys
    if not isinstance(keys, Mapping):
        known = ", ".join(map(key_of, kind.model_fields))
        raise ModelError(f"a mapping belongs here, not {quoted(keys)}. Its keys are: {known}.")
    return kind(**{str(key): value for key, value in keys.items()})


def _in_batches(entries: Any, validate: ValidatorFunctionWrapHandler) -> Any:
    """Check a long mapping bit by bit, so that a fault in every entry is refused quickly."""
    if not isinstance(entries, dict) or len(entries) <= _BATCH:
        return validate(entries)
    checked: dict[str, Any] = {}
    faulty: dict[str, Any] = {}
    faults = 0
    pending = iter(entries.items())
    while faults < _BATCH and (batch := dict(itertools.islice(pending, _BATCH))):
        try:
            checked |= validate(batch)
        except ValidationError as error:
            faulty |= batch
            faults += error.error_count()
    return validate(faulty) if faulty else checked


IN_BATCHES = WrapValidator(_in_batches)


def make_one_or_more(kind: type[P], given: object) -> P | list[P]:
    if not isinstance(given, list | tuple):
        return make(kind, given)
    findings = Findings()
    parts = []
    for position, keys in enumerate(given):
        with findings.at(position):
            parts.append(make(kind, keys))
    findings.raise_any()
    return parts


def _explain(error: ValidationError, kind: type[Part]) -> list[Problem]:
    keys = [key_of(name) for name in kind.model_fields]
    problems: list[Problem] = []
    missing = []
    for detail in error.errors(include_url=False):
        path: KeyPath = tuple(key for key in detail["loc"] if key != "[key]")
        cause = detail.get("ctx", {}).get("error")
        if isinstance(cause, ModelError):
            problems += (replace(p, path=path + p.path) for p in cause.problems)
        elif detail["type"] == "extra_forbidden":
            hint = suggest(str(path[-1]), keys)
            problems.append(Problem(f"there is no key {quoted(path[-1])} here. {hint}", path))
        elif detail["type"] == "missing":
            missing.append(str(path[-1]))
        elif detail["type"] == "too_short":
            problems.append(Problem("this is empty. Give at least one entry.", path))
        else:
            expected = _EXPECTED.get(detail["type"], "another kind of value")
            problems.append(
                Problem(f"{expected} belongs here, not {quoted(detail['input'])}.", path)
            )
    # A key that is misspelt is not reported as missing too.
    hints = " ".join(problem.message for problem in problems if len(problem.path) == 1)
    missing = [key for key in missing if f'Did you mean "{key}"' not in hints]
    return problems + [Problem(f'"{key}" is missing. Add it.') for key in missing]
