"""Records as they are kept: inspections, late entry, modes, dates, and known shapes."""

import datetime
import math
import pickle
import textwrap

import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy import optimize, stats

import simdep
from simdep.studies.fitting.families import Weibull
from simdep.studies.fitting.likelihood import Likelihood
from simdep.studies.fitting.logbook import Reading
from simdep.studies.fitting.profile import FORM
from simdep.studies.fitting.reading import read_records
from simdep.studies.fitting.records import Records
from simdep.studies.fitting.wear_out import judge_wear_out
from tests.present.plots.looking import assert_legible, drawn, key
from tests.support import model_of
from validation import fitting as simulated


def estimates(fitted):
    return {name: parameter.estimate for name, parameter in fitted.parameters.items()}


def law_of(name, p):
    if name == "normal":
        return stats.truncnorm(-p["mean"] / p["sd"], np.inf, p["mean"], p["sd"])
    if name == "lognormal":
        return stats.lognorm(p["sigma"], scale=p["median"])
    if name == "gamma":
        return stats.gamma(p["shape"], scale=p["mean"] / p["shape"])
    return stats.weibull_min(p.get("shape", 1), p.get("location", 0), p.get("scale", p.get("mean")))


def test_every_fit_to_inspected_and_taken_over_units_is_the_peak_of_scipys_likelihood():
    rows = pd.DataFrame(simulated.taken_over(np.random.default_rng(1)))
    found_later = rows.failed & (rows.index % 2 == 0)
    inspected = rows.entered + (rows.time - rows.entered) // 250 * 250
    rows["last_good"] = inspected.where(found_later)
    rows.loc[found_later, "time"] = inspected + 250
    rows.loc[len(rows)] = [400, True, 0, 0]  # left-censored
    spans, seen = rows.dropna(), rows[rows.failed & rows.last_good.isna()]

    def likelihood(name, parameters):
        law = law_of(name, parameters)
        within = np.log(law.sf(spans.last_good) - law.sf(spans.time)).sum()
        ran = law.logsf(rows.time[~rows.failed]).sum() - law.logsf(rows.entered).sum()
        return law.logpdf(seen.time).sum() + within + ran

    fit = simdep.fit(rows)
    assert len(fit) + len(fit.left_out) == 6
    shape = fit["weibull"].parameters["shape"]
    assert (fit.wear_out.verdict == "wear-out") == (shape.low > 1)
    for name, fitted in fit.items():
        best = estimates(fitted)
        assert fitted.log_likelihood == pytest.approx(likelihood(name, best), abs=1e-8)
        near = [best | {k: value * step} for k, value in best.items() for step in (0.999, 1.001)]
        assert max(likelihood(name, each) for each in near) < fitted.log_likelihood
    points = fit.to_frame("points")
    truth = stats.weibull_min.cdf(points.time, simulated.SHAPE, scale=simulated.SCALE)
    assert np.abs(points.probability - truth).max() < 1.63 / math.sqrt(fit.failures)


def test_inspections_show_wear_out_at_the_level_where_the_shape_leaves_1():
    lives = read_records(simulated.inspected(np.random.default_rng(1)), None, Reading()).lives()
    test = judge_wear_out(lives, 0.95)
    low, _ = Likelihood(Weibull(), lives).limits(FORM, 1 - test.p_value)
    assert (test.verdict, low) == ("wear-out", pytest.approx(1, rel=1e-4))


def test_pooling_very_many_spans_and_entries_leaves_the_fit_alone():
    rng = np.random.default_rng(2)
    rows = simulated.taken_over(rng, 9_000)
    times, failed, entered = rows["time"], rows["failed"], rows["entered"]
    good = np.where(failed, rng.uniform(entered, times), times)

    def depth(logs):
        alive = stats.weibull_min(math.exp(logs[1]), scale=math.exp(logs[0])).sf
        return -np.log((alive(good) - failed * alive(times)) / alive(entered)).sum()

    records = Records.of(times, failed, np.ones(len(times)), entered=entered, last_good=good)
    best = Likelihood(Weibull(), records).best
    assert best == pytest.approx(optimize.minimize(depth, best, method="Nelder-Mead").x, abs=1e-3)


def test_a_few_early_failures_among_thousands_are_fitted_by_every_distribution():
    times = [1, 2, 5, 24, 48, 100, 400, 900]
    fit = simdep.fit({"time": [*times, 8760], "failed": [1] * 8 + [0], "count": [1] * 8 + [5000]})
    assert set(fit) == {"exponential", "weibull", "lognormal", "gamma", "normal"}
    ages, units = np.array([*times, 8760]), np.array([1] * 8 + [5000])

    def profile(shape):
        return 8 * math.log(shape / (units @ ages**shape)) + shape * np.log(times).sum()

    shape = fit["weibull"].parameters["shape"]
    drop = 4 * math.log1p(stats.t.ppf(0.975, 7) ** 2 / 7)
    assert shape.estimate == pytest.approx(0.174489, rel=1e-5)
    assert [profile(shape.estimate) - profile(e) for e in (shape.low, shape.high)] == pytest.approx(
        [drop, drop], rel=1e-4
    )
    assert (fit.best, fit["lognormal"].line, fit.chosen) == ("lognormal", "", "weibull")
    assert "lognormal fit is too wide" in " ".join(fit.warnings)


def test_what_is_left_out_is_named():
    fit = simdep.fit([100, 900], failed=[1, 0], dist="weibull")
    assert set(fit.left_out) == {"weibull", "lognormal", "gamma", "normal", "weibull_3p"}
    assert "weibull, lognormal, gamma, normal are left out" in fit.warnings[1]
    assert "those of exponential, not of weibull" in fit.warnings[2]
    with pytest.raises(KeyError, match="two different ages"):
        fit["gamma"]


def test_a_location_is_found_and_its_line_means_it():
    times = 2000 + 1000 * np.random.default_rng(3).weibull(1.6, 80)
    fit = simdep.fit(times)
    shape, location, scale = stats.weibull_min.fit(times, 1.6, loc=1900, scale=1000)
    wanted = {"shape": shape, "scale": scale, "location": location}
    assert (fit.best, estimates(fit[fit.best])) == ("weibull_3p", pytest.approx(wanted, rel=1e-3))
    limits = fit[fit.best].parameters["location"]
    assert 0 < limits.low < location < limits.high <= times.min()
    model = model_of(f"system: a\ncomponents:\n  a:\n    {fit.lines}")
    mttf = simdep.solve(model, measures=["mttf"])["mttf"].value
    assert mttf == pytest.approx(fit[fit.best].mean, rel=1e-4)


def test_a_given_shape_is_weibayes():
    fit = simdep.fit([300, 400, 1200], failed=[1, 0, 0], shape=2, confidence=0.9)
    scale = fit["weibull"].parameters["scale"]
    assert (list(fit), scale.estimate) == (["weibull"], pytest.approx(1300))
    limits = 1300 * np.sqrt(2 / stats.chi2.ppf([0.95, 0.05], [4, 2]))
    assert [scale.low, scale.high] == pytest.approx(limits)
    unfailed = simdep.fit([300, 400, 1200], failed=[0, 0, 0], shape=2, confidence=0.9)
    bound = unfailed["weibull"].parameters["scale"].low
    assert math.exp(-((1300 / bound) ** 2)) == pytest.approx(0.1)
    assert unfailed.lines == f"life: {{dist: weibull, shape: 2.0, scale: {bound:.5g} h}}"
    assert "lower bound" in unfailed.warnings[0]
    assert_legible(drawn(unfailed))


MODES = "time (h),status,Mode|10,F,Seal 1.2|30,F,seal 1.2|50,F,no|70,F,no|20,F,|90,S,"


def test_each_mode_is_fitted_with_the_others_as_suspensions(file):
    fit = simdep.fit(file(MODES), shape={"NO": 3}, dist="weibull")
    alone = simdep.fit([10, 30, 50, 70, 20, 90], failed=[1, 1, 0, 0, 0, 0])
    assert list(fit.modes) == ["Seal 1.2", "no", "unknown"]
    assert fit.modes["Seal 1.2"]["weibull"] == alone["weibull"]
    assert fit.to_dict()["modes"]["no"].keys() == fit.to_dict().keys()
    assert set(fit.to_frame()["mode"]) == {"", *fit.modes}
    assert pickle.loads(pickle.dumps(fit)).lines == fit.lines
    assert key(drawn(fit)) == ["Seal 1.2 (weibull)", "no (weibull)", "unknown (exponential)"]
    lines = textwrap.indent(fit.lines, "    ")
    model = model_of(f"horizon: 40 h\nsystem: a\ncomponents:\n  a:\n{lines}")
    assert model.components["a"] == simdep.Component(**fit.component)
    alive = [law_of("weibull", estimates(mode[mode.chosen])).sf(40) for mode in fit.modes.values()]
    solved = simdep.solve(model, measures=["reliability"])["reliability"].value
    assert solved == pytest.approx(math.prod(alive), rel=1e-3)


def test_modes_that_are_only_typed_differently_are_one(file):
    book = read_records(file("hours,status,mode|1,F,Flé au|2,F,fle\u0301  au"), None, Reading())
    assert book.mode_names == ["Flé au"]


def test_lives_between_the_repairs_of_one_unit_renew_it_whole(file):
    fit = simdep.fit(file("unit,hours,status,mode|a,10,F,x|a,30,F,y|b,40,S,"))
    assert fit.component["renews"] == "unit"
    assert 'several failures of "a"' in fit.warnings[0]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Installed,Ended,Status|2021-03-04,2021-04-03,F|2021-01-02,2021-03-03,S", {}),
        ("installed,ended,status|04/03/2021,03/04/2021,F|31/12/2020,01/03/2021,S", {}),
        ("installed,ended,status|3/4/21,4/3/21,F|1/2/21,3/3/21,S", {"date_order": "mdy"}),
        ("Installed (dd.mm.yy);ended;status|4.3.21;3.4.21;F|2.1.21;3.3.21;S", {}),
        ('installed,ended,status|04-Mar-21,"April 3rd, 2021",F|2 Jan 2021,20210303,S', {}),
        ("installed,ended|2021-03-04 1:00 PM,2021-04-03T14:00+01:00|2021-01-02,",
         {"as_of": "2021-03-03"}),
    ],
)  # fmt: skip
def test_dates_give_ages(file, text, options):
    lives = read_records(file(text), None, Reading("d", **options)).lives()
    assert (lives.failed.at.tolist(), lives.running.at.tolist()) == ([30], [60])


def test_the_dates_of_a_workbook_and_of_a_frame_are_read(tmp_path):
    day = [datetime.date(2021, 1, n) for n in range(1, 12)]
    rows = [["installed", "entered", "last_good", "ended", "status"]]
    rows += [[day[0], day[2], day[4], day[9], "F"], [day[1], day[0], None, day[10], "S"]]
    rows += [[day[3], None, None, day[3], "F"]]
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(tmp_path / "d.xlsx")
    frame = pd.DataFrame(rows[1:], columns=rows[0]).astype({"last_good": "datetime64[s]"})
    for data in (tmp_path / "d.xlsx", frame):
        read = read_records(data, None, Reading("d"))
        ages = [each.tolist() for each in (read.entered, read.last_good, read.times)]
        assert (ages, len(read.warnings)) == ([[2, 0, 0], [4, 9, 0], [9, 9, 1]], 1)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("time (d),entered,status|5,1,F", '"entered" has no unit, and takes that of "time (d)"'),
        ("hours,last_good (h),status|5,1,F|9,7,S", '"last_good" is not read for units that'),
        ("hours,status,mode|5,F,seal|9,S,shaft", 'not read: C3 "shaft"'),
        ("hours,installed,status|5,2021-01-01,F", 'not read: "installed"'),
        ("installed,ended,status|01/02/2020,31/12/2021,F", 'of "installed" are told apart only'),
    ],
)
def test_what_is_assumed_or_unused_is_named(file, text, warning):
    assert warning in " ".join(read_records(file(text), None, Reading()).warnings)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("installed,ended,status|01/02/2020,03/04/2021,F", {}, "A2.*--date-order: dmy for 01 Feb"),
        ("installed,ended,status|13/02/2020,03/14/2021,F", {}, 'B2.*order of "13/02/2020"'),
        ("installed,ended,status|13/02/2020,1/1/2021,F", {"date_order": "mdy"}, "does not fit"),
        ("installed,ended,status|2020-02-30,2021-01-01,F", {}, "not a date"),
        ("installed,ended,status|44000,45000,F", {}, "not a date"),
        ("installed,ended,status|2022-01-01,2021-01-01,F", {}, "before it is installed"),
        ("installed,ended,status|2022-01-01,,S", {}, "--as-of"),
        ("hours,entered,status|5,2022-01-01,F", {}, "holds dates"),
        ("hours,status|5,F", {"as_of": "2022-01-01"}, "has no effect"),
        ("hours,entered,status|5,6,F", {}, "B2.*Count both from new"),
        ("hours,last_good,status|5,6,F", {}, "B2.*seen working after"),
        ("hours,last_good,status|5,0,F|7,0,F", {}, "no lower limit"),
        ("hours,status|5,F", {"shape": 0}, "shape: "),
        ("hours,status|5,F", {"shape": {"seal": 2}}, 'no failure has the mode "seal"'),
        ("hours,status|5,F", {"shape": 2, "dist": "gamma"}, "does not go with"),
        ("hours,status|5,F", {"dist": "kijima_1"}, "Add --recurrent"),
    ],
)
def test_what_cannot_be_is_refused(file, text, options, message):
    with pytest.raises(simdep.ModelError, match=message):
        simdep.fit(file(text), **options)
