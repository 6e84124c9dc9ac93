"""The options of a simulation, read and checked."""

import inspect
import math
import numbers
import secrets
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import wraps
from typing import TYPE_CHECKING, ParamSpec, TypedDict, TypeVar, Unpack

from simdep.model.errors import ModelError, quoted, suggest, under
from simdep.model.quantities import read_duration, read_probability

if TYPE_CHECKING:
    from simdep.engine.processes import PlantProcess

USUAL_CONFIDENCE = 0.95
USUAL_PRECISION = 0.01
USUAL_SECONDS = 5.0
SECONDS_FOR_A_PRECISION = 60.0
_ENGINES = ("auto", "simpy", "compiled")
_LARGEST_WHOLE = 2**63 - 1


P = ParamSpec("P")
T = TypeVar("T")


class RunOptions(TypedDict, total=False):
    """The options of every function that simulates. One that is None takes its usual value."""

    replications: int | None
    precision: float | str | None
    max_time: float | str | None
    confidence: float | str | None
    seed: int | None
    engine: str | None
    jobs: int | None
    scheduler: str | None
    rare: str | None
    progress: bool | None


def takes_run_options(function: Callable[P, T]) -> Callable[P, T]:
    """Spell out a function's `**options` in its signature, and refuse any other."""
    signature = inspect.signature(function)
    *own, _ = signature.parameters.values()
    options = (
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=hint)
        for name, hint in RunOptions.__annotations__.items()
    )
    signature = signature.replace(parameters=[*own, *options])

    @wraps(function)
    def checked(*args: P.args, **keywords: P.kwargs) -> T:
        refuse_unknown(keywords, signature.parameters)
        return function(*args, **keywords)

    vars(checked)["__signature__"] = signature
    return checked


def refuse_unknown(given: Iterable[str], known: Collection[str]) -> None:
    for name in given:
        if name not in known:
            raise TypeError(f'there is no option "{name}". {suggest(name, sorted(known))}')


@dataclass(frozen=True, slots=True)
class Options:
    """A run stops at `replications` or at `precision`, whichever is set, or else at `seconds`."""

    replications: int | None
    precision: float | None
    seconds: float
    confidence: float
    seed: int
    engine: str
    rare: str  # "auto" only where it could switch
    jobs: int | None  # None: all cores
    scheduler: str | None  # the address of a Dask cluster
    processes: "tuple[PlantProcess, ...]"
    progress: bool | None  # None: if standard error is a terminal

    @property
    def tail(self) -> float:
        return (1 - self.confidence) / 2

    @property
    def goal(self) -> str:
        if self.precision:
            return f"a precision of {100 * self.precision:g}%"
        return f"{self.replications} replications"


def read_options(
    *, processes: "Sequence[PlantProcess]" = (), **given: Unpack[RunOptions]
) -> Options:
    """Check the options of a run, and give those that are left out their usual values."""
    refuse_unknown(given, RunOptions.__optional_keys__)
    replications, precision = given.get("replications"), given.get("precision")
    confidence, seed, jobs = given.get("confidence"), given.get("seed"), given.get("jobs")
    engine, rare = given.get("engine"), given.get("rare")
    if replications is not None and precision is not None:
        raise ModelError("give either replications or precision, not both.")
    if replications is not None:
        replications, seconds = read_whole("replications", replications, least=1), math.inf
    elif precision is not None:
        seconds = SECONDS_FOR_A_PRECISION
    else:
        precision, seconds = USUAL_PRECISION, USUAL_SECONDS
    engine = _engine("auto" if engine is None else engine, processes)
    return Options(
        replications=replications,
        precision=None if precision is None else _fraction("precision", precision, "1%"),
        seconds=read_seconds(given.get("max_time"), seconds),
        confidence=USUAL_CONFIDENCE if confidence is None else _confidence(confidence),
        seed=secrets.randbelow(10**9) if seed is None else read_whole("seed", seed, least=0),
        engine=engine,
        rare=_rare("auto" if rare is None else rare, engine, precision),
        jobs=None if jobs is None or jobs == -1 else read_whole("jobs", jobs, least=1, most=4096),
        scheduler=_address(given.get("scheduler")),
        processes=tuple(processes),
        progress=given.get("progress"),
    )


def read_whole(option: str, value: object, *, least: int, most: int = _LARGEST_WHOLE) -> int:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise ModelError(f"must be a whole number, {least} or more, not {quoted(value)}.", option)
    if int(value) > most:
        raise ModelError(f"must be at most {most}.", option)
    return int(value)


def read_choice(option: str, value: str, choices: Sequence[str]) -> str:
    if value not in choices:
        raise ModelError(f"cannot be {quoted(value)}. {suggest(str(value), choices)}", option)
    return value


def _engine(name: str, processes: "Sequence[PlantProcess]") -> str:
    read_choice("engine", name, _ENGINES)
    if not isinstance(processes, Sequence) or not all(map(callable, processes)):
        raise ModelError("must be a list of functions that each take the plant.", "processes")
    if processes and name == "compiled":
        raise ModelError('your own processes need SimPy. Use "auto" or "simpy".', "engine")
    return "simpy" if processes else name


def _rare(choice: str, engine: str, precision: object) -> str:
    if read_choice("rare", choice, ("auto", "on", "off")) == "on" and engine == "simpy":
        remedy = "Leave out the choice of SimPy and your own processes, or leave this out."
        raise ModelError(f"rare-event branching needs the compiled engine. {remedy}", "rare")
    return "off" if choice == "auto" and (engine == "simpy" or precision is None) else choice


def _address(address: object) -> str | None:
    if address is None or (isinstance(address, str) and address.strip()):
        return address
    message = f"must be an address such as tcp://head:8786, not {quoted(address)}."
    raise ModelError(message, "scheduler")


def _fraction(option: str, value: float | str, example: str) -> float:
    try:
        fraction = read_probability(value)
    except ValueError:
        fraction = math.nan
    if not 0 < fraction < 1:
        message = f"must be above 0 and below 100%, such as {example}, not {quoted(value)}."
        raise ModelError(message, option)
    return fraction


def _confidence(value: float | str) -> float:
    confidence = _fraction("confidence", value, "95%")
    if confidence < 0.5:
        raise ModelError(f"must be at least 50%, such as 95%, not {quoted(value)}.", "confidence")
    return confidence


def read_seconds(value: float | str | None, usual: float = math.inf) -> float:
    if value is None:
        return usual
    with under("max_time"):
        seconds = read_duration(value, "s") / 1000
        if seconds <= 0:
            raise ModelError("must be above 0, such as 60s or 5min.")
    return seconds
