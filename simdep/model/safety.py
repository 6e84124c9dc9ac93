"""A safety instrumented function, in the terms of IEC 61508 and IEC 61511."""

from typing import Annotated

from pydantic import Field

from simdep.model.base import Part, optional
from simdep.model.document import FORMAT, ParameterName, Report
from simdep.model.fields import (
    Duration,
    Name,
    PositiveDuration,
    Probability,
    Rate,
    ReadBy,
    Share,
    Text,
    takes,
)
from simdep.model.quantities import Choice, Raw, tidy, whole_numbers

_AsWritten = Annotated[Raw, ReadBy(tidy)]
_TESTING = Choice({"in turn": "in_turn", **Choice.of("together", "in_turn", "staggered").spellings})
_TYPE = Choice({"a": "A", "b": "B"})
_FORMAT = whole_numbers(FORMAT, FORMAT)


class Subsystem(Part):
    """A voted group of like channels: sensors, a logic solver or final elements."""

    description: Text | None = optional("Free text")
    voting: Text = Field(
        description="`MooN`: M of the N channels must act, as in `2oo3`. Or `1oo2D`. N is at most 8"
    )
    type: Annotated[str, takes(_TYPE)] | None = optional(
        "The type of element in IEC 61508-2: `A` (simple) or `B` (complex)", default="`B`"
    )
    lambda_du: Rate = Field(description="λDU: a channel's rate of dangerous undetected failures")
    lambda_dd: Rate | None = optional("λDD: that of dangerous detected failures", default="0")
    lambda_s: Rate | None = optional("λS: that of safe failures, which vote to trip", default="0")
    beta: Share | None = optional(
        "β: the share of λDU that strikes all channels. Required with several channels"
    )
    beta_d: Share | None = optional("βD: the same for λDD", default="`beta`")
    beta_s: Share | None = optional("The same for λS", default="`beta`")
    mttr: PositiveDuration = Field(
        description="The mean time to restoration after a detected or a safe failure"
    )
    mrt: Duration | None = optional(
        "The mean repair time after a test finds a failure", default="`mttr`"
    )
    on_detection: Annotated[str, takes(Choice.of("repair", "shutdown", "trip"))] | None = optional(
        "`repair`: the plant runs on, without that channel. `shutdown`: so too, until detected"
        " failures alone defeat the vote. `trip`: the channel votes to trip",
        default="`repair` in low demand, else `shutdown`",
    )
    test_interval: PositiveDuration = Field(description="The time between proof tests of a channel")
    test_coverage: Share | None = optional("The share of λDU that a proof test finds", default="1")
    overhaul_interval: PositiveDuration | None = optional(
        "The time between overhauls, which find what proof tests miss", default="the mission time"
    )
    partial_interval: PositiveDuration | None = optional(
        "The time between partial tests, such as partial strokes"
    )
    partial_coverage: Share | None = optional(
        "The share of λDU that they find, at most `test_coverage`"
    )
    testing: Annotated[str, takes(_TESTING)] | None = optional(
        "The channels are tested `together`; `in_turn`, one bypass after another; or `staggered`"
        " evenly over each interval",
        default="`together`",
    )
    bypass: Duration | None = optional(
        "The time for which a channel cannot act during its proof test", default="0"
    )
    lambda_sd: Rate | None = optional(
        "For 1oo2D: the part of λS that is detected, and switches its channel out",
        default="λS λDD / (λDD + λDU)",
    )
    switchover: Probability | None = optional(
        "For 1oo2D: K, the probability that a channel with a detected failure is switched out",
        default="98%",
    )

    def _check(self) -> None:
        self._only_with("partial_interval", "partial_coverage")
        self._only_with("partial_coverage", "partial_interval")


class SafetyFunction(Part):
    """Subsystems that must all act on a demand."""

    format: Annotated[Raw, takes(_FORMAT)] | None = optional(
        "The version of the file format", default="1"
    )
    name: Text = optional("A title for reports", default="the file's name", value="safety function")
    description: Text | None = optional("Free text")
    mission_time: PositiveDuration = Field(
        description="The time from new to replacement, over which PFD and PFH are averaged"
    )
    demand_mode: Annotated[str, takes(Choice.of("low", "high", "continuous"))] | None = optional(
        "`low` is judged by PFDavg; `high` and `continuous` by PFH", default="`low`"
    )
    target: _AsWritten | None = optional(
        "`SIL 2`, `RRF 500`, or the highest PFDavg or PFH itself", default="the band reached"
    )
    parameters: dict[ParameterName, _AsWritten] = Field(
        default_factory=dict, description="Named values, each used as `$name`"
    )
    subsystems: Annotated[dict[Name, Subsystem], Field(min_length=1)] = Field(
        description="Named subsystems, at most 20"
    )
    report: Report | None = optional("The title block and the conclusions of a report")
