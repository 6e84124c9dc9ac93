"""What a method can tell about a part."""

from dataclasses import dataclass
from enum import Flag, auto

import numpy as np

from analytic.diagrams import Course
from analytic.lifetimes.quadrature import Array, Function, graded, integrate

CLOSED_FORM = "closed form"

_ROUGH_TOLERANCE = 1e-9


class Need(Flag):
    """The questions that a method may answer, each by the methods of `Process` named here."""

    COURSE = auto()  # course, landmarks
    SURVIVAL = auto()  # survival, landmarks, forever
    MTTF = auto()  # mttf
    LONG_RUN = auto()  # long_run
    COST = auto()  # cost
    COST_RATE = auto()  # cost_rate


@dataclass(frozen=True, slots=True)
class Span:
    """The time from 0 to `end`, and how a numerical method is to treat it."""

    end: float
    discount_rate: float = 0.0
    fineness: int = 0

    def worth(self, times: Array) -> Array:
        return np.exp(-self.discount_rate * times)

    @property
    def length(self) -> float:
        """The discounted length."""
        rate = self.discount_rate
        return float(-np.expm1(-rate * self.end) / rate) if rate else self.end

    def integral(self, function: Function, landmarks: Array) -> float:
        """Integrate a function of time, with discounting. Rows after the first only guide."""
        if self.discount_rate:
            landmarks = np.append(landmarks, 1 / self.discount_rate)
        edges = graded(landmarks, self.end)
        rows = integrate(lambda t: function(t) * self.worth(t), edges, tolerance=_ROUGH_TOLERANCE)
        return float(rows.flat[0])


class Process:
    """One method's account of a part. A subclass has the methods for what it `offers`."""

    method = CLOSED_FORM
    offers = Need(0)
    has_flows = True  # its courses and long run give rates as well as probabilities
    is_refined = False  # its courses depend on the fineness
    is_planned = False  # it may go down without failing
    is_chain = False
    blurs_set_times = False  # its courses spread out short stops that come at set times
    is_never_down = False  # its failures take no time

    def method_for(self, need: Need) -> str:
        """Name the method by which it meets a need."""
        return self.method

    def is_periodic(self) -> bool:
        """Say whether its probabilities or rates may swing for ever."""
        return False

    def changes_on_dates(self, end: float, *, upwards: bool) -> bool:
        """Say whether by `end` it may fail, or come up, at set times, which rates leave out."""
        return False

    def course(self, times: Array, fineness: int) -> Course:
        """Give the probabilities of its states, and the flows of failures and repairs."""
        raise NotImplementedError

    def shares(self, times: Array | None, fineness: int) -> Array:
        """Give the chances of a lone unit's `shares` and of down, at times or in the long run."""
        return (self.long_run() if times is None else self.course(times, fineness)).states

    def survival(self, times: Array, fineness: int) -> Course:
        """Give the course that it would have if it stayed down after its first failure."""
        return self.course(times, fineness)

    def landmarks(self, end: float) -> Array:
        """Give times, at least up to `end`, between which its courses are smooth and broad."""
        raise NotImplementedError

    def forever(self) -> Course:
        """Give a course of one time that is above 0 just where the limit of `survival` is."""
        may_last = float(np.isinf(self.mttf()))
        return Course.of(may_last, 1 - may_last)

    def mttf(self) -> float:
        raise NotImplementedError

    def failures(self, end: float) -> float | None:
        """Give the expected failures up to `end`, if there is a better way than by its rate."""
        return None

    def long_run(self, *, outages: bool = False) -> Course:
        """Give the long-run averages. The flow down is that of failures, or of all outages."""
        raise NotImplementedError

    def cost(self, span: Span) -> float:
        """Give the expected cost of the work on its units, and of their parts."""
        raise NotImplementedError

    def cost_rate(self) -> float:
        raise NotImplementedError
