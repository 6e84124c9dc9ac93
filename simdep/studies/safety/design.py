"""A safety function as plain numbers, checked. Times are in hours, and rates per hour."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from simdep.formats.draft import Draft
from simdep.model.base import Part, make
from simdep.model.document import Source
from simdep.model.errors import Findings, ModelError, Problem, quoted, suggest, under
from simdep.model.fields import kind_of
from simdep.model.quantities import NUMBER, PROBABILITY, RATE, Choice, Raw, Values
from simdep.model.safety import SafetyFunction, Subsystem
from simdep.studies.safety.integrity import band_limit

YEAR = 8760.0
MOST_CHANNELS, MOST_SUBSYSTEMS, MOST_TESTS = 8, 20, 2_000
_HIGHEST_RATE = 1e-2
_LEAST_BARE_INTERVAL = 100.0


@dataclass(frozen=True, kw_only=True)
class Group:
    """A subsystem with its defaults filled in. The fields are the keys of `Subsystem`."""

    name: str
    need: int
    channels: int
    is_1oo2d: bool
    type: str
    lambda_du: float
    lambda_dd: float
    lambda_s: float
    lambda_sd: float
    beta: float
    beta_d: float
    beta_s: float
    switchover: float
    mttr: float
    mrt: float
    on_detection: str
    test_interval: float
    test_coverage: float
    overhaul_interval: float | None
    partial_interval: float | None
    partial_coverage: float
    testing: str
    bypass: float

    @property
    def voting(self) -> str:
        return f"{self.need}oo{self.channels}{'D' * self.is_1oo2d}"

    @property
    def hft(self) -> int:
        return self.channels - self.need

    @property
    def sff(self) -> float:
        total = self.lambda_s + self.lambda_dd + self.lambda_du
        return 1 - self.lambda_du / total if total else 1.0

    @property
    def time_bypassed(self) -> float:
        """How long one round of tests keeps some channel bypassed."""
        return self.bypass * (1 if self.testing == "together" else self.channels)


@dataclass(frozen=True)
class Design:
    written: SafetyFunction
    source: Source
    mission_time: float
    low_demand: bool
    target: float | None  # the PFDavg or the PFH to stay below
    groups: tuple[Group, ...]
    warnings: tuple[str, ...]


class _Reader:
    """Reads the keys of one part as they were declared."""

    def __init__(self, part: Part, values: Values) -> None:
        self._part, self._values = part, values

    def number(self, key: str, default: Any = 0.0) -> Any:
        if (raw := getattr(self._part, key)) is None:
            return default
        kind = kind_of(type(self._part), key)
        with under(key):
            size = float(
                self._values.exact(raw, kind) / Decimal(self._values.ticks) ** kind.time_power
            )
            if kind.time_power < 0 and size > _HIGHEST_RATE:
                raise ModelError(
                    f'this is {size:g} failures an hour. Write its unit, as in "{size:g} FIT".'
                )
        return size

    def interval(self, key: str) -> Any:
        hours = self.number(key, None)
        if hours is not None and hours < _LEAST_BARE_INTERVAL and self._is_bare(key):
            raise ModelError(f'this has no unit. Write "{hours:g} y" or "{hours:g} h".', key)
        return hours

    def _is_bare(self, key: str) -> bool:
        try:
            self._values.exact(getattr(self._part, key), NUMBER)
        except ModelError:
            return False
        return True

    def word(self, key: str, default: str) -> str:
        if (raw := getattr(self._part, key)) is None:
            return default
        choice: Choice = kind_of(type(self._part), key)
        with under(key):
            return self._values.word(raw, choice)


def design_of(draft: Draft, parameters: Mapping[str, Raw]) -> Design:
    """Check what a reader found, with other values for some of its parameters."""
    source = draft.source
    if draft.problems:
        raise source.error(draft.problems)
    with source.placing_problems():
        written = make(SafetyFunction, draft.keys)
    for name in parameters.keys() - written.parameters.keys():
        hint = suggest(str(name), written.parameters)
        raise ModelError(f"there is no parameter {quoted(name)} to set. {hint}")
    with source.placing_problems():
        if parameters:
            keys = draft.keys | {"parameters": {**written.parameters, **parameters}}
            written = make(SafetyFunction, keys)
        design = _design(written, source)
    doubts = (*source.warnings, *_doubts(design))
    return replace(design, warnings=tuple(str(source.place(doubt)) for doubt in doubts))


def _design(written: SafetyFunction, source: Source) -> Design:
    if len(written.subsystems) > MOST_SUBSYSTEMS:
        raise ModelError(f"there are more than {MOST_SUBSYSTEMS}. Join some.", "subsystems")
    values = Values(written.parameters, "h")
    read, findings, groups = _Reader(written, values), Findings(), []
    mission, low_demand = read.interval("mission_time"), read.word("demand_mode", "low") == "low"
    for name, subsystem in written.subsystems.items():
        with findings.at("subsystems", name):
            groups.append(_group(name, subsystem, values, low_demand))
            _check(groups[-1], subsystem, mission)
    with findings.at("target"):
        target = None if written.target is None else _target(written.target, values, low_demand)
    findings.raise_any()
    return Design(written, source, mission, low_demand, target, tuple(groups), ())


def _target(raw: Raw, values: Values, low_demand: bool) -> float:
    text = values.text(raw)
    if sil := re.fullmatch(r"SIL ?([1-4])", text, re.IGNORECASE):
        return band_limit(int(sil[1]), low_demand=low_demand)
    if text[:3].upper() == "RRF" and low_demand:
        limit = 1 / max(float(values.exact(text[3:].strip(), NUMBER)), 1.0)
    elif text[:3].upper() in ("SIL", "RRF"):
        limit = 0.0
    elif low_demand:
        limit = float(values.exact(raw, NUMBER if text.isdecimal() else PROBABILITY))
    else:
        limit = float(values.exact(raw, RATE) * values.ticks)
    if not 0 < limit < 1:
        others = '"RRF 500" or a PFDavg such as 2e-3' if low_demand else 'a PFH such as "5e-8/h"'
        raise ModelError(f'{quoted(text)} is no target. Write "SIL 1" to "SIL 4", {others}.')
    return limit


def _voting(text: str) -> tuple[int, int, bool]:
    found = re.fullmatch(r"(\d\d?) ?oo ?(\d\d?) ?(d?)", text.strip(), re.IGNORECASE)
    if found and 1 <= int(found[1]) <= int(found[2]) <= MOST_CHANNELS:
        need, channels, diagnosed = int(found[1]), int(found[2]), bool(found[3])
        if not diagnosed or (need, channels) == (1, 2):
            return need, channels, diagnosed
    raise ModelError(
        f'{quoted(text)} is no voting. Write "1oo2D", or one such as "2oo3" with at most '
        f"{MOST_CHANNELS} channels.",
        "voting",
    )


def _group(name: str, given: Subsystem, values: Values, low_demand: bool) -> Group:
    with under("voting"):
        text = values.text(given.voting)
    need, channels, is_1oo2d = _voting(text)
    read = _Reader(given, values)
    undetected, detected, safe = map(read.number, ("lambda_du", "lambda_dd", "lambda_s"))
    coverage = detected / (detected + undetected) if detected else 0.0
    beta, mttr = read.number("beta"), read.number("mttr")
    usual = "repair" if low_demand and not is_1oo2d else "shutdown"
    return Group(
        name=name,
        need=need,
        channels=channels,
        is_1oo2d=is_1oo2d,
        type=read.word("type", "B"),
        lambda_du=undetected,
        lambda_dd=detected,
        lambda_s=safe,
        lambda_sd=read.number("lambda_sd", safe * coverage) if is_1oo2d else 0.0,
        beta=beta,
        beta_d=read.number("beta_d", beta),
        beta_s=read.number("beta_s", beta),
        switchover=read.number("switchover", 0.98) if is_1oo2d else 1.0,
        mttr=mttr,
        mrt=read.number("mrt", mttr),
        on_detection=read.word("on_detection", usual),
        test_interval=read.interval("test_interval"),
        test_coverage=read.number("test_coverage", 1.0),
        overhaul_interval=read.interval("overhaul_interval"),
        partial_interval=read.interval("partial_interval"),
        partial_coverage=read.number("partial_coverage"),
        testing=read.word("testing", "together") if channels > 1 else "together",
        bypass=read.number("bypass"),
    )


def _check(group: Group, given: Subsystem, mission: float) -> None:
    if group.channels > 1 and given.beta is None:
        raise ModelError('"beta" is missing. Common causes decide most votes, so state it.')
    if group.partial_coverage > group.test_coverage:
        message = 'this is above "test_coverage", but a proof test finds all that these do.'
        raise ModelError(f"{message} Lower it.", "partial_coverage")
    if group.time_bypassed >= group.test_interval:
        raise ModelError('the bypasses would fill the "test_interval". Shorten them.', "bypass")
    if group.lambda_sd > group.lambda_s:
        raise ModelError('this is a part of "lambda_s", and cannot exceed it.', "lambda_sd")
    if group.is_1oo2d and group.on_detection != "shutdown":
        raise ModelError('1oo2D implies "shutdown". Remove this, or vote 1oo2.', "on_detection")
    for key in ("test_interval", "partial_interval", "overhaul_interval"):
        if mission > MOST_TESTS * (getattr(group, key) or mission):
            message = f"this gives over {MOST_TESTS:,} tests in the mission time. Lengthen it."
            raise ModelError(f'{message} What is found so soon may count in "lambda_dd".', key)


def _doubts(design: Design) -> Iterator[Problem]:
    for group, given in zip(design.groups, design.written.subsystems.values(), strict=True):
        path = "subsystems", group.name
        if group.hft and group.bypass and group.testing == "together":
            yield Problem(
                f"all {group.channels} channels are bypassed together, so the function cannot "
                'act during a test. Write "testing: in_turn" or "staggered" if they are not.',
                (*path, "bypass"),
            )
        if group.is_1oo2d and group.lambda_dd and given.switchover is None:
            yield Problem(
                '"switchover" is taken as 98%, and often decides the PFH. State it.', path
            )
        if given.lambda_s is None:
            message = 'with no "lambda_s", its safe failures count in neither trips nor the SFF.'
            yield Problem(message, path)
        if group.test_interval >= design.mission_time and group.testing != "staggered":
            yield Problem("no proof test falls within the mission time.", (*path, "test_interval"))
        if (group.partial_interval or 0) >= group.test_interval:
            message = "partial tests are no more frequent than proof tests, so they find little."
            yield Problem(message, (*path, "partial_interval"))
        for key, reason in _idle_keys(group):
            if getattr(given, key) is not None:
                yield Problem(f"this has no effect {reason}.", (*path, key))


def _idle_keys(group: Group) -> Iterator[tuple[str, str]]:
    if group.channels == 1:
        yield from ((key, "on one channel") for key in ("beta", "beta_d", "beta_s", "testing"))
    if not group.is_1oo2d:
        yield from ((key, "unless the voting is 1oo2D") for key in ("lambda_sd", "switchover"))
    if group.test_coverage == 1:
        yield "overhaul_interval", 'with a "test_coverage" of 100%'
