"""The histories of repaired machines."""

import math
import textwrap

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import simdep
from simdep.present.terminal.fits import show_fit
from simdep.studies.fitting.logbook import Reading
from simdep.studies.fitting.reading import read_records
from tests.present.plots.looking import drawn, key
from tests.support import model_of
from validation import fitting as simulated

ROWS = pd.DataFrame(simulated.repaired(np.random.default_rng(1), 0.5, 2, machines=15))


@pytest.fixture(scope="module")
def fit():
    return simdep.fit(ROWS, recurrent=True)


def book(text):
    titles, *rows = (line.split(",") for line in text.split("|"))
    return read_records(pd.DataFrame(rows, columns=titles), None, Reading("d", recurrent=True))


def likelihood(kijima, shape, scale, restoration=0.0):
    total, machine, clock, age = 0.0, None, 0.0, 0.0
    for name, time, failed in ROWS.itertuples(index=False):
        if name != machine:
            machine, clock, age = name, 0.0, 0.0
        run, clock = time - clock, time
        total += (age / scale) ** shape - ((age + run) / scale) ** shape
        total += failed * math.log(shape / scale * ((age + run) / scale) ** (shape - 1))
        age = age + (1 - restoration) * run if kijima == 1 else (1 - restoration) * (age + run)
    return total


@pytest.mark.parametrize(("name", "kijima"), [("crow_amsaa", 1), ("kijima_1", 1), ("kijima_2", 2)])
def test_each_model_is_the_peak_of_its_likelihood(fit, name, kijima):
    fitted = fit.recurrent[name]
    best = {key: parameter.estimate for key, parameter in fitted.parameters.items()}
    assert fitted.log_likelihood == pytest.approx(likelihood(kijima, **best), abs=1e-8)
    near = [best | {key: value * step} for key, value in best.items() for step in (0.999, 1.001)]
    assert max(likelihood(kijima, **each) for each in near) < fitted.log_likelihood


def test_a_limit_is_where_the_profile_has_dropped(fit):
    fitted, spare = fit.recurrent["kijima_2"], fit.failures - 2
    drop = fit.failures / 2 * math.log1p(stats.t.ppf(0.975, spare) ** 2 / spare)
    for held, parameter in fitted.parameters.items():
        start = {k: p.estimate for k, p in fitted.parameters.items() if k != held}

        def depth(steps, held=held, parameter=parameter, start=start):
            moved = {k: value * step for (k, value), step in zip(start.items(), steps, strict=True)}
            return -likelihood(2, **moved, **{held: parameter.low})

        found = optimize.minimize(depth, [1, 1], method="Nelder-Mead")
        assert fitted.log_likelihood + found.fun == pytest.approx(drop, abs=5e-3)


@pytest.mark.parametrize("name", ["crow_amsaa", "kijima_1", "kijima_2"])
def test_the_lines_make_the_simulator_fail_as_often_as_was_fitted(fit, name):
    curve = fit.to_frame("mcf_curves").iloc[-1]
    lines = textwrap.indent(fit.recurrent[name].line, "    ")
    model = model_of(f"horizon: {curve.time}\nsystem: a\ncomponents:\n  a:\n    mttr: 1 s\n{lines}")
    options = {"replications": 300, "seed": 1, "engine": "simpy", "jobs": 1}
    found = simdep.simulate(model, measures=["failures"], **options)["failures"]
    error = (found.high - found.low) / 2 / 1.96 * math.sqrt(1 + 300 / 1000)
    assert abs(found.estimate - curve[name]) < 4 * error


def test_the_result_names_the_true_model_and_draws_the_mean_failures(fit, capsys):
    assert (fit.chosen, fit.trend.verdict) == ("kijima_2", "worsening")
    assert list(fit.component) == ["life", "restoration", "kijima"]
    assert set(fit.to_dict()["recurrent"]) == {"crow_amsaa", "kijima_1", "kijima_2"}
    ax = drawn(fit)
    assert key(ax)[:3] == ["Records", "95% interval", "Kijima II (for the model)"]
    show_fit(fit)
    assert "  kijima: 2\n" in capsys.readouterr().out
    assert "getting worse" in fit._repr_html_()


def test_the_mean_cumulative_function_counts_the_machines_under_watch():
    histories = book(
        "unit,time,status,entered|a,2,F,|a,6,F,|a,9,S,|b,4,S,|c,7,F,5|c,8,S,"
    ).histories()
    table = histories.mean_cumulative(0.95)
    assert (table["time"].tolist(), table["failures"].tolist()) == ([2, 6, 7], [0.5, 1, 1.5])
    lateness = (2 - 4.5) + (6 - 4.5) + (7 - 6.5)
    assert histories.trend(0.95).statistic == pytest.approx(lateness / math.sqrt(171 / 12))


def test_with_equal_watches_its_limits_are_those_of_a_mean():
    counts = [0, 1, 1, 2, 5, 3]
    rows = [f"m{m},{t + 1},F" for m, n in enumerate(counts) for t in range(n)]
    rows += [f"m{m},9,S" for m in range(6)]
    table = book("|".join(["unit,time,status", *rows])).histories().mean_cumulative(0.95)
    assert table["high"][-1] == pytest.approx(
        2 * math.exp(stats.t.ppf(0.975, 5) * stats.sem(counts) / 2)
    )


def test_a_mode_has_its_own_history():
    histories = book("unit,time,status,mode|a,2,F,x|a,5,F,y|a,6,F,x|a,8,F,y").histories("x")
    assert (histories.ends.tolist(), histories.failed.tolist()) == ([2, 6, 8], [True, True, False])


@pytest.mark.parametrize(
    "rows",
    [
        "a,2020-01-01,2020-01-11,F|a,2020-01-01,2020-01-31,S",
        "a,2020-01-01,2020-01-11,F|,,2020-01-31,S",
        "a,2020-02-01,2020-02-21,S|A,2020-01-01,2020-01-11,F",
    ],
)
def test_dates_give_total_ages(rows):
    assert book(f"unit,installed,ended,status|{rows}").histories().ends.tolist() == [10, 30]


def test_a_machine_that_was_taken_over_gets_only_the_power_law():
    fit = simdep.fit(ROWS[ROWS.time > 1500].assign(entered=1500), recurrent=True)
    assert (list(fit.recurrent), fit.component["restoration"]) == (["crow_amsaa"], 0)
    assert "kijima_1, kijima_2 are left out" in " ".join(fit.warnings)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("unit,time,status|a,5,F|a,9,F|a,2,S", "not times between"),
        ("time,status|5,S|9,S", "several rows that end its watch"),
        ("unit,time,status,count|a,5,F,2", "count must be 1"),
        ("unit,time,status,last_good|a,5,F,2", "needs the age at each failure"),
        ("unit,time,status,entered|a,5,F,2|a,9,S,5", "comes under watch once"),
    ],
)
def test_what_is_no_history_is_refused(text, message):
    with pytest.raises(simdep.ModelError, match=message):
        book(text)


def test_doubtful_histories_are_warned_of():
    said = " ".join(book("unit,time,status|a,5,F|a,2,F|a,7,F|a,7,F").warnings)
    assert all(doubt in said for doubt in ("ends the watch", "out of order", "at one age"))


def test_the_lines_of_modes_let_each_keep_its_own_age():
    rng = np.random.default_rng(2)
    parts = {"seal": (1.0, 2), "shaft": (0.0, 1)}
    rows = [pd.DataFrame(simulated.repaired(rng, *how)).assign(mode=m) for m, how in parts.items()]
    rows = pd.concat(rows).query("failed and time < 2000")
    ends = pd.DataFrame({"unit": [f"m{n}" for n in range(8)], "time": 2000, "failed": False})
    fit = simdep.fit(pd.concat([rows, ends]), recurrent=True, shape=2.5, dist="kijima_2")
    expected = sum(mode.to_frame("mcf_curves")["kijima_2"].iloc[-1] for mode in fit.modes.values())
    lines = textwrap.indent(fit.lines, "    ")
    model = model_of(f"horizon: 2000 h\nsystem: a\ncomponents:\n  a:\n    mttr: 1 s\n{lines}")
    options = {"replications": 300, "seed": 1, "engine": "simpy", "jobs": 1}
    found = simdep.simulate(model, measures=["failures"], **options)["failures"]
    error = (found.high - found.low) / 2 / 1.96 * math.sqrt(1 + 300 / 1000)
    assert abs(found.estimate - expected) < 4 * error
    assert key(drawn(fit)) == ["shaft (dashed: Kijima II)", "seal (dashed: Kijima II)"]
