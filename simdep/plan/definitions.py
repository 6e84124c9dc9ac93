"""The one definition of each measure, which estimators, solvers and reports all work from."""

from dataclasses import dataclass, field, replace
from enum import Enum, auto
from functools import partial

from simdep.plan.accounts import Account, Amount, Subject


class Span(Enum):
    """The stretch of time that a measure looks at."""

    MISSION = auto()  # from 0 to the horizon
    LONG_RUN = auto()
    FIRST_FAILURE = auto()


class Per(Enum):
    TIME = auto()
    MEMBER_TIME = auto()  # time, times the size of the crew


class Form(Enum):
    PLAIN = auto()
    COMPLEMENT = auto()
    INVERSE = auto()


@dataclass(frozen=True, slots=True)
class Definition:
    """The expected value of an account, over time or another account's if `per`, in some form."""

    span: Span
    meaning: str = field(compare=False)
    account: Account
    per: Per | Account | None = None
    form: Form = Form.PLAIN

    @property
    def of(self) -> Subject:
        """What the name before the colon stands for."""
        kept_for = self.account.of
        return Subject.NODE if kept_for in (Subject.UNIT, Subject.PRODUCER) else kept_for

    @property
    def time_power(self) -> int:
        """1 for a duration, -1 for a rate."""
        per_time = self.per.amount.is_time if isinstance(self.per, Account) else bool(self.per)
        power = self.account.amount.is_time - per_time
        return -power if self.form is Form.INVERSE else power

    @property
    def share(self) -> bool:
        """Whether it is a probability or a share, and so at most 1."""
        amount = self.account.amount
        of_time = amount is Amount.TIME and isinstance(self.per, Per)
        return of_time or amount is Amount.INDICATOR or self.form is Form.COMPLEMENT

    @property
    def is_linear(self) -> bool:
        """Whether it adds up, unlike a ratio or a mean time to or between events."""
        is_mean_time = self.span is Span.FIRST_FAILURE or self.form is Form.INVERSE
        return not (is_mean_time or isinstance(self.per, Account))


def _steady(
    meaning: str, account: Account, per: Per | Account, form: Form = Form.PLAIN
) -> Definition:
    return Definition(Span.LONG_RUN, f"{meaning}, in the long run", account, per, form)


_mission, _first = partial(Definition, Span.MISSION), partial(Definition, Span.FIRST_FAILURE)
_A, _TIME, _NOT, _INVERSE = Account, Per.TIME, Form.COMPLEMENT, Form.INVERSE
_AT_WORK = "Share of calendar time that the crew works"
_WAIT = "Mean time that a job waits for the crew"
_LOAD = "Time worked over the members' time on shift and here"
_BACKORDERS = "Mean number of requests that wait for a part"
_MET = "Share of requests for a part that are met at once"

# Where two kinds of subject have a measure of one name, the second is listed as "kind:name".
DEFINITIONS = {
    "availability": _mission("Mean share of the horizon up", _A.DOWNTIME, _TIME, _NOT),
    "unavailability": _mission("Mean share of the horizon down", _A.DOWNTIME, _TIME),
    "point_availability": _mission("Chance of being up at the horizon", _A.DOWN, None, _NOT),
    "point_unavailability": _mission("Chance of being down at the horizon", _A.DOWN),
    "reliability": _mission("Chance of no failure within the horizon", _A.FAILED, None, _NOT),
    "unreliability": _mission("Chance of a failure within the horizon", _A.FAILED),
    "failures": _mission("Expected failures within the horizon", _A.FAILURES),
    "outages": _mission("Expected outages within the horizon, planned or not", _A.OUTAGES),
    "downtime": _mission("Expected time down within the horizon", _A.DOWNTIME),
    "production": _mission("Mean share of the demand met", _A.SHORTFALL, _TIME, _NOT),
    "lost_volume": _mission("Expected demand not met within the horizon (EENS)", _A.LOST_VOLUME),
    "shortfall_time": _mission("Expected time with some demand unmet (LOLE)", _A.SHORTFALL_TIME),
    "shortfalls": _mission("Expected spells with some demand unmet (LOLF)", _A.SHORTFALLS),
    "cost": _mission("Expected cost over the horizon", _A.COST),
    "preventive_jobs": _mission("Expected preventive jobs within the horizon", _A.PREVENTIVE_JOBS),
    "mttf": _first("Mean time to the first failure", _A.FIRST_FAILURE),
    "steady_availability": _steady("Share of time up", _A.DOWNTIME, _TIME, _NOT),
    "steady_unavailability": _steady("Share of time down", _A.DOWNTIME, _TIME),
    "steady_failure_rate": _steady("Failures per time", _A.FAILURES, _TIME),
    "steady_production": _steady("Share of the demand met", _A.SHORTFALL, _TIME, _NOT),
    "steady_shortfall": _steady("Share of time with some demand unmet", _A.SHORTFALL_TIME, _TIME),
    "steady_cost_rate": _steady("Cost per time", _A.COST, _TIME),
    "mtbf": _steady("Mean time between failures", _A.FAILURES, _TIME, _INVERSE),
    "mdt": _steady("Mean length of an outage", _A.DOWNTIME, _A.OUTAGES),
    "time_empty": _mission("Expected time for which the buffer is empty", _A.TIME_EMPTY),
    "time_full": _mission("Expected time for which the buffer is full", _A.TIME_FULL),
    "steady_empty": _steady("Share of time for which the buffer is empty", _A.TIME_EMPTY, _TIME),
    "steady_full": _steady("Share of time for which the buffer is full", _A.TIME_FULL, _TIME),
    "phase:unreliability": _mission("Chance that the first failure is in it", _A.PHASE_FAILED),
    "phase:downtime": _mission("Expected time down in the phase", _A.PHASE_DOWNTIME),
    "phase:failures": _mission("Expected failures in the phase", _A.PHASE_FAILURES),
    "utilisation": _mission(_AT_WORK, _A.WORKED, Per.MEMBER_TIME),
    "steady_utilisation": _steady(_AT_WORK, _A.WORKED, Per.MEMBER_TIME),
    "load": _mission(_LOAD, _A.WORKED, _A.ON_DUTY),
    "steady_load": _steady(_LOAD, _A.WORKED, _A.ON_DUTY),
    "call_outs": _mission("Expected calls for the crew within the horizon", _A.CALL_OUTS),
    "wait": _mission(_WAIT, _A.WAITED, _A.JOBS),
    "steady_wait": _steady(_WAIT, _A.WAITED, _A.JOBS),
    "jobs": _mission("Expected jobs for the crew within the horizon", _A.JOBS),
    "tokens": _mission("Mean tokens in the place over the horizon", _A.TOKEN_TIME, _TIME),
    "steady_tokens": _steady("Mean tokens in the place", _A.TOKEN_TIME, _TIME),
    "firings": _mission("Expected firings of the transition within the horizon", _A.FIRINGS),
    "steady_firing_rate": _steady("Firings of the transition per time", _A.FIRINGS, _TIME),
    "fill_rate": _mission(_MET, _A.STOCK_OUTS, _A.REQUESTS, _NOT),
    "steady_fill_rate": _steady(_MET, _A.STOCK_OUTS, _A.REQUESTS, _NOT),
    "backorders": _mission(_BACKORDERS, _A.BACKORDERS, _TIME),
    "steady_backorders": _steady(_BACKORDERS, _A.BACKORDERS, _TIME),
    "requests": _mission("Expected requests for a part within the horizon", _A.REQUESTS),
}

COMPLEMENTS = {
    name: other
    for name, one in DEFINITIONS.items()
    for other, two in DEFINITIONS.items()
    if {one.form, two.form} == {Form.PLAIN, Form.COMPLEMENT} and replace(one, form=two.form) == two
}

BY_VOLUME = {
    name: replace(DEFINITIONS[name], per=Account.DEMANDED)
    for name in ("production", "steady_production")
}
"""Where the demand varies, these are shares of the volume demanded."""

BY_YEAR = ("downtime", "failures", "production", "cost")
"""The measures of the profile: the system's, or else totals over all crews, stocks or the like."""


def definition_of(name: str) -> Definition:
    """Give the meaning of a measure, from its name in a result."""
    return DEFINITIONS[name.rpartition(":")[2].strip()]
