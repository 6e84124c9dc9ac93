import pytest

import simdep
from simdep.studies.variables import Range, read_variables
from tests.studies.examples import SIMULATED, SINGLE, errors_off, scenario

GRID = {"mttf": "100,1w", "mttr": [5, "10 h"]}
DOWN = [5 / 105, 10 / 110, 5 / 173, 10 / 178]


def test_the_grid_is_exact_where_it_can_be():
    frame = simdep.sweep(SINGLE, GRID, measures=["steady_unavailability"]).to_frame()
    assert frame[["mttf", "mttr"]].to_numpy().tolist() == [[100, 5], [100, 10], [168, 5], [168, 10]]
    assert frame["estimate"].tolist() == pytest.approx(DOWN)


def test_the_simulated_grid_agrees():
    found = simdep.sweep(
        SINGLE, GRID, measures=["steady_unavailability"], replications=200, **SIMULATED
    )
    for point, value in zip(found.points, DOWN, strict=True):
        assert errors_off(point.measures["steady_unavailability"], value) < 4


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("1..3mo", ["1 mo", "2 mo", "3 mo"]),
        ("1d..72h", ["1 d", "2 d", "3 d"]),
        ("100h..300h:100", ["100 h", "200 h", "300 h"]),
        ("1..100", [1, 2, 5, 10, 20, 50, 100]),
        ("0.1..0.3:0.1", [0.1, 0.2, 0.3]),
        ("1mo, 3mo", ["1mo", "3mo"]),
    ],
)
def test_ranges_and_lists(text, values):
    assert read_variables(SINGLE, {"mttf": text}, Range.coarse)[0].values == values


def test_the_model_decides_what_is_whole():
    varied = {"fitters": "1..4", "overhaul": "1000..1004"}
    fitters, overhaul = read_variables(scenario("pumping-station"), varied, Range.fine)
    assert list(fitters.values) == [1, 2, 3, 4]
    assert 1000.5 in overhaul.values


@pytest.mark.parametrize(
    ("vary", "words"),
    [
        ({"mtf": "1,2"}, 'Did you mean "mttf"'),
        ({"mttf": "4..1"}, "runs backwards"),
        ({"mttf": "1..x"}, "cannot read"),
        ({"mttf": "1h..2/h"}, "same kind"),
        ({"mttf": "1,,2"}, "give a list"),
        ({"mttf": "1..2:0"}, "step must be above 0"),
        ({"mttf": "-1,2"}, "with mttf=-1"),
        ({"mttf": "1..99:1", "mttr": "1..99:1"}, "9,801 points"),
    ],
)
def test_bad_values_are_refused(vary, words):
    with pytest.raises(simdep.ModelError, match=words):
        simdep.sweep(SINGLE, vary)


def test_likely_mistakes_are_pointed_out():
    yearly = SINGLE.with_settings(parameters={"mttf": "1 y"})
    bare, idle = simdep.sweep(yearly, {"mttf": "1,2", "unused": "1,2"}, measures=["mttf"]).warnings
    assert 'bare values of "mttf" are in h' in bare
    assert '"unused" changes nothing' in idle
