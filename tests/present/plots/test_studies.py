"""The pictures and the Jupyter tables of validations, cut sets, importance and fits."""

from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest

import simdep
from simdep.present.plots import canvas
from tests.present.plots.looking import assert_legible, drawn, key, lines, rows, texts, words
from tests.support import model_of

MODEL = model_of("""
    name: <script>$1 & $2</script>
    horizon: 100 h
    components: {unit: {mttf: 100 h, mttr: 5 h}}
    system: unit
""")
TREE = """
components: {a: {failed_at_start: 0.1}, b: {failed_at_start: 0.2}, c: {failed_at_start: 0.05}}
blocks: {both: {fails_if_all: [a, b]}, top: {fails_if_any: [both, c]}}
system: top
horizon: 1 h
"""


@pytest.fixture(scope="module")
def validation():
    return simdep.validate(MODEL, measures=["availability", "mttf"], replications=2000, seed=1)


def test_a_validation_measures_a_share_near_one_against_what_it_lacks(validation):
    ax, row = drawn(validation), validation["availability"]
    assert (rows(ax), key(ax)) == (["availability", "mttf (h)"], ["Exact", "Agree"])
    limits = (np.array([row.low, row.high]) - row.value) / (1 - row.value)
    assert list(lines(ax, canvas.GREEN)[0][0]) == pytest.approx(limits)
    assert "exact 100" in words(ax)
    assert_legible(ax)


def test_a_disagreement_comes_first_and_stays_in_view_however_far_off(validation):
    wrong = replace(validation["mttf"], value=1.0, verdict="disagree")
    unsolved = replace(validation["availability"], value=np.nan, verdict="no exact value")
    ax = drawn(replace(validation, measures={"availability": unsolved, "mttf": wrong}))
    assert (rows(ax), key(ax)) == (["mttf (h)", "availability"], ["Exact", "Disagree"])
    assert 1 < lines(ax, canvas.RED)[1][0][0] < ax.get_xlim()[1]
    assert "no exact value" in texts(ax)


def test_cut_sets_are_ranked_by_probability():
    ax = drawn(simdep.cut_sets(model_of(TREE)))
    assert rows(ax) == ["c", "a, b"]
    assert [bar.get_width() for bar in ax.patches] == pytest.approx([0.05, 0.02])
    assert "The 1 most probable of 2." in words(drawn(simdep.cut_sets(model_of(TREE), most=1)))


def test_a_wide_range_gets_dots_on_a_log_scale():
    ax = drawn(simdep.cut_sets(model_of(TREE.replace("0.05", "1e-9"))))
    assert (ax.get_xscale(), list(ax.patches)) == ("log", [])
    assert list(lines(ax, canvas.BLUE)[0][0]) == pytest.approx([0.02, 1e-9])


def test_importance_is_ranked_by_the_measure_that_is_drawn():
    found = simdep.importance(model_of(TREE))
    ax = drawn(found, "birnbaum")
    assert rows(ax) == ["c", "a", "b"]
    assert [bar.get_width() for bar in ax.patches] == pytest.approx([0.98, 0.19, 0.095])
    assert drawn(found).get_xlabel().startswith("Criticality")
    assert texts(drawn(simdep.importance(MODEL), "reduction_worth")) == ["infinite"]


def test_a_fit_is_drawn_on_paper_that_makes_a_weibull_life_straight():
    fit = simdep.fit([10, 20, 30, 40, 55, 70], failed=[1, 0, 1, 1, 0, 1], time_unit="d")
    ax = drawn(fit)
    ((times, shares),) = lines(ax, canvas.INK)
    assert list(times) == [10, 30, 40, 70]
    assert shares == pytest.approx((np.array([1, 2.2, 3.4, 5.2]) - 0.3) / 6.4)
    assert list(lines(ax, canvas.GREY)[0][0]) == [20, 55]
    assert (ax.get_xlabel(), key(ax)[0]) == ("Age (d)", f"{fit.best.capitalize()} (best)")
    x, y = ax.transScale.transform(ax.lines[list(fit).index("weibull")].get_xydata()).T
    shape = fit["weibull"].parameters["shape"].estimate
    assert np.diff(y) / np.diff(x) / np.log(10) == pytest.approx(shape, rel=1e-4)


def test_a_fit_with_no_failure_draws_no_curve():
    ax = drawn(simdep.fit([10, 20], failed=[0, 0]))
    assert key(ax) == ["Still running"]
    assert "No unit failed" in words(ax)


def shown(subject):
    """Give the rows and all the text of a table in Jupyter, which must be well formed."""
    page = ElementTree.fromstring(subject._repr_html_())
    assert page.find(".//script") is None
    return [[cell.text for cell in row] for row in page.iter("tr")], " ".join(page.itertext())


def test_results_show_as_tables_with_their_text_escaped_and_their_warnings(validation):
    result = simdep.simulate(MODEL, measures=["mttf"], replications=3, seed=1)
    table, text = shown(result)
    assert (table[0], table[1][0]) == (["Measure", "Estimate", "95% interval"], "mttf (h)")
    assert MODEL.name in text
    assert f"Warning:  {result.warnings[0]}" in text
    assert shown(validation)[0][2][3:5] == ["100", "agree"]
    assert shown(simdep.solve(MODEL, measures=["mttf"]))[0][1][:2] == ["mttf (h)", "100"]


def test_studies_show_as_tables():
    assert shown(simdep.cut_sets(model_of(TREE)))[0][1:] == [["0.05", "c"], ["0.02", "a, b"]]
    assert shown(simdep.importance(model_of(TREE)))[0][1][:3] == ["c", "0.05", "0.98"]
    table, text = shown(simdep.fit([10, 20], failed=[0, 0]))
    assert table[1][2:] == ["mean (h)", "unknown", "10.0 or more"]
    assert "no unit failed" in text


def test_a_long_trace_shows_its_beginning_and_counts_the_rest():
    trace = simdep.trace(MODEL.with_settings(horizon="1 y"), seed=1, engine="simpy")
    table, text = shown(trace)
    assert table[1][1:3] == ["unit", "fails"]
    assert f"{len(trace) - len(table) + 1} more rows" in text
