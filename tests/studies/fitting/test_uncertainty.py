"""A fit's joint uncertainty in `sensitivity` and `optimise`."""

import json
import math

import numpy as np
import pandas as pd
import pytest
from scipy import special

import simdep
from simdep.cli import main
from simdep.present.terminal.optimum import show_optimum
from simdep.studies.uncertainty import read_unknowns
from tests.present.plots.looking import drawn, key
from tests.support import model_of
from validation import fitting as simulated

ROWS = pd.DataFrame(simulated.suspended(np.random.default_rng(1)))
MODEL = model_of("""
    horizon: 1 y
    parameters: {age: 500 h, shape: 2.5, price: 5}
    components:
      part:
        life: {dist: weibull, shape: $shape, scale: 1000 h}
        repair: {dist: fixed, value: 0}
        cost: $price
        preventive: {every: $age, cost: 1}
      pump: {modes: {seal: {mttf: 1 y}, shaft: {mttf: 2 y}}, mttr: 0}
    blocks: {both: {series: [part, pump]}}
    system: both
""")
PART = model_of("components: {part: {mttf: 1 y}}\nsystem: part")


@pytest.fixture(scope="module")
def fit():
    return simdep.fit(ROWS, dist="weibull")


def drawn_parameters(fit):
    lives = [each["component"]["life"] for each in fit._uncertainty["draws"]]
    return np.array([(life["shape"], float(life["scale"].split()[0])) for life in lives]).T


def test_the_draws_fall_within_the_interval_as_often_as_it_says(fit):
    shapes, _ = drawn_parameters(fit)
    shape = fit["weibull"].parameters["shape"]
    assert (shapes < shape.low).sum() in (3, 4)  # of 128 evenly spread
    assert (shapes > shape.high).sum() in (3, 4)


def test_the_draws_keep_to_what_the_records_know_well():
    # Ten failures fix the share that fails in the first year, though neither shape nor scale.
    fit = simdep.fit(simulated.few_early(np.random.default_rng(1)), dist="weibull")
    shapes, scales = drawn_parameters(fit)
    log_shares = shapes * np.log(8760 / scales)
    assert np.log(scales).std() > 3
    assert log_shares.std() == pytest.approx(1 / math.sqrt(fit.failures), rel=0.1)


def test_sensitivity_spreads_a_measure_as_the_draws_do(fit):
    found = simdep.sensitivity(PART, uncertain={"part": fit}, measures=["mttf"])
    shapes, scales = drawn_parameters(fit)
    means, spread = scales * special.gamma(1 + 1 / shapes), found.spread["mttf"]
    assert (spread.mean, spread.sd, spread.noise) == pytest.approx((means.mean(), means.std(), 0))
    assert found.baseline["mttf"].estimate == pytest.approx(fit["weibull"].mean, rel=1e-4)
    scale, varied_input = fit["weibull"].parameters["scale"], found.inputs[0]
    assert varied_input.name == "part.scale"
    assert (varied_input.low, varied_input.high) == pytest.approx((scale.low, scale.high), rel=1e-4)
    assert "replaces what the model has" in " ".join(found.warnings)


def test_optimise_finds_the_best_age_of_each_draw(fit, capsys):
    model = MODEL.with_settings(parameters={"price": 2.5})
    model = model.model_copy(update={"system": "part", "blocks": {}})
    ages = np.array([300, 500, 700, 1000, 1500])
    vary = {"age": ages.tolist()}
    found = simdep.optimise(model, vary, minimise="steady_cost_rate", uncertain={"part": fit})
    shapes, scales = drawn_parameters(fit)[:, :, None]
    hazards = (np.append(ages, np.inf) / scales) ** shapes
    cycles = scales * special.gamma(1 + 1 / shapes) * special.gammainc(1 / shapes, hazards)
    costs = (1 - 1.5 * np.expm1(-hazards)) / cycles
    bests = np.sort(np.append(ages, np.inf)[costs.argmin(axis=1)])
    kept = costs[:, ages.tolist().index(found.best.parameters["age"])]
    uncertainty, span = found.uncertainty, found.uncertainty.parameters["age"]
    assert (span.low, span.median, span.high, span.noise_low) == (*bests[[2, 63, -3]], None)
    assert (uncertainty.failures, uncertainty.run_to_failure) == (
        {"part": fit.failures},
        np.isinf(bests).mean(),
    )
    assert uncertainty.regret == pytest.approx((kept - costs.min(axis=1)).mean(), rel=1e-4)
    assert uncertainty.spread["steady_cost_rate"].mean == pytest.approx(kept.mean(), rel=1e-4)
    assert json.loads(json.dumps(found.to_dict(), allow_nan=False))["uncertainty"]["draws"] == 128
    assert "Best at a draw of the inputs" in key(drawn(found))
    show_optimum(found)
    assert f"rest on {fit.failures} failures of part" in capsys.readouterr().out


def test_a_saved_fit_and_its_records_give_the_same_draws(fit, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ROWS.to_csv("d.csv", index=False)
    with pytest.raises(SystemExit, match="0"):
        main(["fit", "d.csv", "--dist", "weibull", "--out", "d.json"])
    saved, records = (read_unknowns(MODEL, {"part": f}, (), 0.95) for f in ("d.json", "d.csv"))
    assert saved.fits[0].uncertainty == records.fits[0].uncertainty == fit._uncertainty
    (tmp_path / "d.json").write_text(json.dumps(fit.to_dict()))
    with pytest.raises(simdep.ModelError, match=r"d\.json: this is not a saved fit"):
        read_unknowns(MODEL, {"part": "d.json"}, (), 0.95)


def test_separate_inputs_are_drawn_apart(fit):
    uncertain = {"part": fit, "pump.seal": fit, "price": "4..6"}
    draws = read_unknowns(MODEL, uncertain, (), 0.95).draws(1)
    values = pd.DataFrame([draw.values for draw in draws])[
        ["part.shape", "pump.seal.shape", "price"]
    ]
    assert np.abs(values.corr("spearman") - np.eye(3)).max(axis=None) < 4 / math.sqrt(128)
    modes = draws[0].model.components["pump"].modes
    assert (modes["seal"].life.shape, modes["shaft"].mttf) == (values.iloc[0, 1], "2 y")


@pytest.mark.parametrize(
    ("name", "varied", "message"),
    [
        ("prat", (), 'there is no "prat". Did you mean "part"'),
        ("pump", (), 'Say which they are of, as in "pump.seal"'),
        ("pump.vane", (), 'has no mode "vane"'),
        ("part", ["shape"], r'the fit replaces "\$shape"'),
    ],
)
def test_a_fit_that_has_no_place_in_the_model_is_refused(fit, name, varied, message):
    with pytest.raises(simdep.ModelError, match=message):
        read_unknowns(MODEL, {name: fit}, varied, 0.95)


def test_a_bound_is_not_drawn_from():
    with pytest.raises(simdep.ModelError, match="only a bound"):
        simdep.sensitivity(PART, uncertain={"part": simdep.fit([9], failed=[0], shape=2)})


def test_simulation_noise_is_shown_apart_from_the_doubt():
    model = MODEL.model_copy(update={"system": "part", "blocks": {}}).with_settings(
        horizon="2000 h"
    )
    options = {"method": "simulate", "replications": 20, "seed": 1, "jobs": 1, "rare": "off"}
    vary, uncertain = {"age": [300, 1500]}, {"price": "1..3"}
    found = simdep.optimise(model, vary, minimise="cost", uncertain=uncertain, **options)
    doubt = found.uncertainty
    span = doubt.parameters["age"]
    assert (doubt.draws, doubt.failures) == (64, {})
    assert span.noise_low == span.noise_high == 300  # a failure costs 5 in the model itself
    assert span.high > 300
