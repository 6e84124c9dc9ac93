"""The domains of the closed forms' parameters, declared in their annotations."""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any, NamedTuple, ParamSpec, TypeAlias, TypeVar, get_args, get_origin

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.floating[Any]]
Values: TypeAlias = float | Array
P = ParamSpec("P")
R = TypeVar("R")


class Domain(NamedTuple):
    """A set of numbers, in words and as a test."""

    words: str
    holds: Callable[[Any], Any]
    single: bool = False
    whole: bool = False

    def check(self, name: str, value: Any) -> Any:
        """Return `value` as a number or an array of them, or say what is wrong with it."""
        try:
            array = np.asarray(value, dtype=float)
        except (TypeError, ValueError):
            raise TypeError(f"{name} must be {self.words}, not {value!r}.") from None
        if self.single and array.ndim:
            raise ValueError(f"{name} must be one number, not an array.")
        if self.whole and not float(array).is_integer():
            raise ValueError(f"{name} must be {self.words}, not {value!r}.")
        if (wrong := array[~self.holds(array)]).size:
            raise ValueError(f"{name} must be {self.words}, not {wrong[0]:.15g}.")
        return int(array) if self.whole else array[()]


PROBABILITY = Domain("between 0 and 1", lambda x: (x >= 0) & (x <= 1))
POSITIVE = Domain("finite and more than zero", lambda x: (x > 0) & (x < np.inf))
NON_NEGATIVE = Domain("finite and zero or more", lambda x: (x >= 0) & (x < np.inf))

Probability: TypeAlias = Annotated[Values, PROBABILITY]
Positive: TypeAlias = Annotated[Values, POSITIVE]
NonNegative: TypeAlias = Annotated[Values, NON_NEGATIVE]
OneProbability: TypeAlias = Annotated[float, PROBABILITY._replace(single=True)]
OnePositive: TypeAlias = Annotated[float, POSITIVE._replace(single=True)]
OneNonNegative: TypeAlias = Annotated[float, NON_NEGATIVE._replace(single=True)]
Count: TypeAlias = Annotated[
    int, Domain("a whole number, 0 or more", lambda x: x >= 0, single=True, whole=True)
]
Several: TypeAlias = Annotated[
    int, Domain("a whole number, 1 or more", lambda x: x >= 1, single=True, whole=True)
]


def _checks(annotations: dict[str, Any]) -> dict[str, Callable[[str, Any], Any]]:
    return {name: check for name, hint in annotations.items() if (check := _check(hint))}


def _check(hint: Any) -> Callable[[str, Any], Any] | None:
    """Return the check that an annotation declares, letting None through where it may be."""
    if get_origin(hint) is Annotated:
        domain: Domain = hint.__metadata__[0]
        return domain.check
    if type(None) in get_args(hint) and (check := _check(get_args(hint)[0])):
        return lambda name, value: None if value is None else check(name, value)
    return None


def checked(function: Callable[P, R]) -> Callable[P, R]:
    """Check a function's keyword arguments against the domains in its annotations."""
    checks = _checks(inspect.get_annotations(function))

    @functools.wraps(function)
    def wrapper(*args: P.args, **kwargs: P.kwargs) -> R:
        for name, value in kwargs.items():
            if name in checks:
                kwargs[name] = checks[name](name, value)
        return function(*args, **kwargs)

    return wrapper


def check_fields(record: object) -> None:
    """Do the same for the fields of a frozen dataclass."""
    for name, check in _checks(inspect.get_annotations(type(record))).items():
        object.__setattr__(record, name, check(name, getattr(record, name)))


def require_at_most(name: str, value: int, limit: int, limit_name: str) -> None:
    """Refuse a count that is larger than another."""
    if value > limit:
        raise ValueError(f"{name} must be at most {limit_name} ({limit}), not {value}.")
