import math

import pytest

from simdep.present.numbers import exact, in_words, with_interval

INF, NAN = math.inf, math.nan


@pytest.mark.parametrize(
    ("figures", "shown"),
    [
        ((14.73644, 14.591, 14.882), ("14.74", "14.59 to 14.89")),
        ((0.99994317, 0.99994261, 0.99994372), ("0.99994317", "0.99994261 to 0.99994372")),
        ((17512.3, 17340.1, 17688.8), ("17,510", "17,340 to 17,690")),
        ((5.6824e-9, 5.6261e-9, 5.7388e-9), ("5.682e-9", "5.626e-9 to 5.739e-9")),
        ((0.0, 0.0, 0.003682), ("0", "0 to 0.0037")),
        ((1.0, 0.996318, 1.0), ("1", "0.9963 to 1")),
        ((NAN, 12345.0, INF), ("unknown", "12,300 or more")),
        ((INF, INF, INF), ("infinite", "exact")),
        ((NAN, NAN, NAN), ("undefined", "")),
        ((NAN, 0.0, 1.0), ("unknown", "0 to 1")),
        ((71.0, 71.0, 71.0), ("71", "exact")),
    ],
)
def test_the_digits_match_the_interval(figures, shown):
    assert with_interval(*figures) == shown


def test_a_share_close_to_one_keeps_six_digits_of_what_it_lacks():
    assert exact(1 - 5.68246689e-5, share=True) == "0.9999431753"


@pytest.mark.parametrize(
    ("quantity", "value", "words"),
    [
        ("steady_unavailability", 5.68e-5, "up 99.9943%, down 0.498 h a year"),
        ("availability", 0.999, "up 99.90%, down 8.76 h a year"),
        ("availability", 0.96, "up 96.0%, down 14.6 d a year"),
        ("steady_failure_rate", 5.6e-6, "once in 20.4 years"),
        ("failures", 25, "2.5 a year"),
        ("mttf", 17520, "2 years"),
        ("mdt", 10, ""),
        ("unreliability", 0.001, "1 in 1,000 fails"),
        ("mttf", INF, ""),
    ],
)
def test_values_are_also_said_in_everyday_terms(quantity, value, words):
    assert in_words(quantity, value, "h", 87_600) == words
