import json

import pytest

import simdep
from analytic import spares as formulas
from simdep.cli import main
from simdep.present.terminal.audit import show_audit
from tests.present.plots.looking import drawn, key
from tests.studies.examples import SIMULATED, errors_off
from tests.support import model_of

TEXT = """
horizon: 2 y
parameters: {seals: 0, motors: 0, fans: 0}
stocks:
  seals: {initial: $seals, lead_time: 100 h, unit_cost: 10}
  motors: {initial: $motors, repair: {time: 100 h}, price: 200}
  fans: {initial: $fans, lead_time: 100 h, price: 10}
components:
  seal: {mttf: 500 h, mttr: 2 h, stock: seals}
  motor: {mttf: 500 h, mttr: 2 h, stock: motors}
  fan: {count: 3, mttf: 1500 h, mttr: 2 h, stock: fans}
blocks:
  cooling: {parallel: [fan]}
  line: {series: [seal, motor, cooling]}
system: line
"""
LINE = model_of(TEXT)
QUICK = SIMULATED | {"replications": 200, "rare": "off"}


@pytest.fixture(scope="module")
def sized():
    return simdep.spares(LINE, require="availability>=0.95", **QUICK)


def test_the_choice_is_the_cheapest_of_all_that_pass(sized):
    # Without a motor the line is up 83% at best, and with one seal under 96% x 98%.
    assert sized.chosen.levels["motors"] == 1
    every = simdep.sweep(
        LINE,
        {"seals": "0..3", "motors": [0, 1], "fans": [0, 1]},
        measures=["availability"],
        **QUICK,
    )
    costs = [
        sum(sized.prices[name] * level for name, level in point.parameters.items())
        for point in every.points
        if point.measures["availability"].low >= 0.95
    ]
    # Marginal analysis buys cheap parts that gain more for their money before the dear one.
    assert min(costs) <= sized.chosen.investment <= min(costs) + 30
    assert sized.chosen.confirmed
    assert sized.chosen.measures["availability"].low >= 0.95


def test_the_confirmation_is_of_the_model_with_those_levels_on_other_numbers(sized):
    there = LINE.with_settings(parameters=sized.chosen.levels)
    options = {"replications": 4000, "seed": 2, "engine": "compiled", "jobs": 1, "rare": "off"}
    again = simdep.simulate(there, measures=["availability"], **options)["availability"]
    found = sized.chosen.measures["availability"]
    assert errors_off(found, again.estimate) < 4
    same = simdep.sweep(
        there, {"fans": [sized.chosen.levels["fans"]]}, measures=["availability"], **QUICK
    )
    assert same.points[0].measures["availability"].estimate != found.estimate


def test_with_no_spares_the_formula_is_that_of_independent_units(sized):
    unit, fan = 500 / 602, 1500 / 1602
    assert sized.curve[0].predicted == pytest.approx(unit**2 * (1 - (1 - fan) ** 3), rel=0.01)
    assert sized.as_written.predicted == pytest.approx(sized.curve[0].predicted)


def test_the_backorders_of_redundant_units_count_for_less(sized):
    bought = [name for step in sized.curve for name in step.levels]
    assert bought.index("motors") < bought.index("fans")  # though a fan costs a twentieth


def test_a_budget_is_kept_to():
    found = simdep.spares(LINE, budget=215, **QUICK)
    assert found.chosen.investment == max(s.investment for s in found.curve if s.investment <= 215)
    assert found.chosen.confirmed


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"require": "availability>=0.999"}, "spares alone cannot"),
        ({"require": "availability>=0.95", "budget": 100}, "no holding within the budget"),
    ],
)
def test_what_cannot_be_met_is_said(keys, words):
    found = simdep.spares(LINE, **keys, **QUICK)
    assert found.chosen is None
    assert words in found.warnings[0]


def test_a_stock_that_the_formulas_do_not_cover_stays_as_written():
    model = model_of(TEXT.replace("unit_cost: 10", "unit_cost: 10, reorder_at: 2, order: 5"))
    found = simdep.spares(model, **QUICK)
    assert (set(found.prices), found.chosen) == ({"motors", "fans"}, None)
    assert '"seals" is not reordered one for one' in found.warnings[0]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"require": "downtime<=5h"}, "sized for an availability"),
        ({"require": "availability<=0.9"}, "less dependability"),
        ({"budget": "-1"}, "budget"),
        ({"model": model_of("components: {a: {mttf: 1 h, mttr: 1 h}}\nsystem: a")}, "no stock"),
    ],
)
def test_bad_questions_are_refused(keys, words):
    with pytest.raises(simdep.ModelError, match=words):
        simdep.spares(**{"model": LINE} | keys)


def test_it_is_drawn_listed_and_stored(sized):
    assert {"Required", "As written"} < set(key(drawn(sized)))
    frame = sized.to_frame().set_index("holding")
    assert frame.loc["chosen", "motors:level"] == 1
    assert "chosen" in sized._repr_html_()
    assert json.loads(json.dumps(sized.to_dict(), allow_nan=False))["chosen"]["levels"]["motors"]


def test_the_command_prints_the_levels(tmp_path, capsys):
    (tmp_path / "line.yaml").write_text(TEXT)
    options = "--budget 20 --method simulate --replications 20 --seed 1 --jobs 1 --rare off"
    with pytest.raises(SystemExit, match="0"):
        main(["spares", str(tmp_path / "line.yaml"), *options.split()])
    assert "Chosen, within 20: 2 parts, worth 20" in capsys.readouterr().out


def audited(stocks, units="{count: 200, mttf: 20000 h, mttr: 1 min, stock: shelf}"):
    model = model_of(f"""
        horizon: 1 h
        crews: {{bench: {{size: 1}}}}
        stocks: {stocks}
        components: {{unit: {units}}}
        blocks: {{all: {{series: [unit]}}}}
        system: all
    """)
    return simdep.audit(model, measures=["availability"], **QUICK)


def test_palms_theorem_is_right_for_many_units_and_ample_repair():
    check = audited("{shelf: {initial: 1, repair: {time: 80 h}}}").stocks["shelf"]
    assert errors_off(check, formulas.expected_backorders(stock=1, pipeline=0.8)) < 4
    assert errors_off(check.backorders, formulas.expected_backorders(stock=1, pipeline=0.8)) < 4
    assert (check.formula, check.verdict) == ("Palm", "cannot tell")


def test_the_audit_shows_that_palms_theorem_knows_no_queue(capsys):
    audit = audited("{shelf: {initial: 1, repair: {time: 80 h, crew: bench}}}")
    assert audit.stocks["shelf"].verdict == "flatters"
    show_audit(audit)
    assert 'The formulas ignore that parts wait for "bench": shelf.' in capsys.readouterr().out


def test_the_audit_shows_that_a_few_units_stop_asking():
    unit = "{mttf: 100 h, mttr: 1 min, stock: shelf}"
    check = audited("{shelf: {initial: 0, lead_time: 100 h}}", unit).stocks["shelf"]
    assert errors_off(check, 1) < 4
    assert errors_off(check.backorders, 0.5) < 4
    assert check.reasons == ("a unit that waits asks for no more",)


def test_the_audit_shows_that_metric_misses_a_depots_runs_of_shortage():
    stocks = "{shelf: {initial: 2, from: depot}, depot: {initial: 3, repair: {time: 300 h}}}"
    check = audited(stocks).stocks["shelf"]
    assert (check.formula, check.verdict) == ("METRIC", "flatters")
    true = formulas.expected_backorders(stock=5, pipeline=3)  # with no shipping, they are one stock
    assert errors_off(check.backorders, true) < 4
    assert abs(check.vari_metric - true) < abs(check.value - true) / 3
