import contextlib
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simdep.model import ModelError
from simdep.model.quantities import (
    COUNT,
    DURATION,
    PROBABILITY,
    RATE,
    Values,
    read_duration,
    read_probability,
)

HOUR = 3_600_000


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("10 h", 10), ("10h", 10), ("10 hours", 10), ("2 Years", 17_520), ("3 mo", 2190),
        ("2 w", 336), ("21 d", 504), ("7200 s", 2), (" 5\u00a0H ", 5), (7, 7), ("010", 10),
        ("1 d + 2", 26), ("2 * (1 d - 3 h)", 42), ("10^3 h", 1000), ("1/(0.5/h)", 2),
        ("(1 / 3) h * 3", 1), ("2**3**2", 512), ("1 − -2^2", 5), ("50% * 1 d", 12),
    ],
)  # fmt: skip
def test_durations_are_read_exactly(text, hours):
    assert read_duration(text, "h") == hours * HOUR


def test_times_that_are_equal_on_paper_are_equal_in_ticks():
    assert {read_duration(x, "h") for x in ("6 min", "0.1 h", 0.1, "360 s")} == {360_000.0}


def test_a_bare_number_is_in_the_time_unit():
    assert read_duration("2", "d") == 48 * HOUR
    assert Values({}, "d").exact(2, RATE) == Values({}, "h").exact("2/d", RATE)


@pytest.mark.parametrize(
    "text", ["1e-4/h", "100 FPMH", "1e5 fit", "1/10000 h", "87.6%/y", "0.876 per year", "1e-4 h^-1"]
)
def test_a_rate_has_many_spellings(text):
    assert Values({}, "y").exact(text, RATE) == Values({}, "h").exact(1e-4, RATE)


@pytest.mark.parametrize(
    ("value", "reason"),
    [
        ("1/h", "is a rate, not a duration"), ("-1 h", "not a duration of 0 or more"),
        (True, "not a duration"), (math.nan, "not a duration"), (math.inf, "not a duration"),
        ("", "not a duration"), ("10 m", '"min" for minutes'), ("10 huors", 'mean "hours"'),
        ("1,5 h", "decimal point"), ("1 200 h", "no grouping"), ("1 h + 1/h", "different kinds"),
        ("1/0", "divides by zero"), ("0^-1", "divides by zero"), ("(-1)^0.5", "no value"),
        ("9**9**9", "out of range"), ("1e400", "out of range"), ("1e-400", "out of range"),
        ("(" * 99 + "1" + ")" * 99, "nested"), ("1+" * 999 + "1", "longer than"),
        ("2 * d", 'starts with "$"'), ("(1 h", "closing bracket"), ([1], "a single value"),
        ("__import__('os')", "out of place"),
    ],
)  # fmt: skip
def test_a_bad_duration_is_refused_with_the_reason(value, reason):
    with pytest.raises(ModelError) as caught:
        read_duration(value, "h")
    assert reason in str(caught.value)


def test_a_probability_lies_from_0_to_1():
    assert read_probability("90%") == read_probability(0.9) == 0.9
    for value in (1.2, "-1%", "1 h"):
        with pytest.raises(ModelError, match="not a probability"):
            read_probability(value)


def test_a_count_is_whole():
    assert Values({"n": 7}, "h").exact("$n / 3 * 3", COUNT) == 7
    for value in (2.5, 1e12):
        with pytest.raises(ModelError, match="not a whole number"):
            Values({}, "h").exact(value, COUNT)


def test_parameters_may_use_each_other_to_any_depth():
    chain = {f"p{n}": f"$p{n + 1} + 1" for n in range(2000)} | {"p2000": "0 h"}
    assert Values(chain, "h").exact("$p0", DURATION) == 2000 * HOUR


def test_a_cycle_of_parameters_is_shown():
    with pytest.raises(ModelError, match="a -> b -> a"):
        Values({"a": "$b", "b": "2 * $a"}, "h")


def test_an_error_shows_the_parameters_behind_it():
    with pytest.raises(ModelError, match=r"with dc = 1\.2"):
        Values({"dc": 1.2}, "h").exact("1 - $dc", PROBABILITY)


PIECES = [*"()+-*/^%$., ", "**", "0", "1", "9", "1e99", "1e-99", "0.5", "h", "y", "FIT", "$a", "$w"]


@settings(derandomize=True, database=None, deadline=None, max_examples=600)
@given(st.lists(st.sampled_from(PIECES), max_size=9).map("".join) | st.text(max_size=12))
def test_any_expression_gives_a_finite_duration_or_a_model_error(text):
    with contextlib.suppress(ModelError):
        assert 0 <= float(Values({"a": "2 h", "w": "hot"}, "h").exact(text, DURATION)) < math.inf
