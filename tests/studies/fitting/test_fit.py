import json
import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import simdep
from simdep.cli import main
from simdep.studies.fitting.families import Weibull
from simdep.studies.fitting.likelihood import Likelihood
from simdep.studies.fitting.logbook import Reading
from simdep.studies.fitting.profile import FORM, SIZE
from simdep.studies.fitting.reading import read_records
from simdep.studies.fitting.records import Records
from simdep.studies.fitting.wear_out import judge_wear_out
from tests.support import model_of


def sample(rng, size, shape=2.2, until=(500, 3500)):
    lives, ends = 2000 * rng.weibull(shape, size), rng.uniform(*until, size)
    return np.minimum(lives, ends), lives < ends


TIMES, FAILED = sample(np.random.default_rng(1), 40)


@pytest.fixture(scope="module")
def fit():
    return simdep.fit(TIMES, failed=FAILED)


def frozen(name, p):
    return {
        "exponential": lambda: stats.expon(scale=p["mean"]),
        "weibull": lambda: stats.weibull_min(p["shape"], scale=p["scale"]),
        "lognormal": lambda: stats.lognorm(p["sigma"], scale=p["median"]),
        "gamma": lambda: stats.gamma(p["shape"], scale=p["mean"] / p["shape"]),
        "normal": lambda: stats.truncnorm(-p["mean"] / p["sd"], np.inf, p["mean"], p["sd"]),
    }[name]()


@pytest.mark.parametrize("name", ["exponential", "weibull", "lognormal", "gamma", "normal"])
def test_each_fit_is_the_peak_of_scipys_likelihood_and_its_line_loads(fit, name):
    def likelihood(parameters):
        law = frozen(name, parameters)
        return law.logpdf(TIMES[FAILED]).sum() + law.logsf(TIMES[~FAILED]).sum()

    best = {key: value.estimate for key, value in fit[name].parameters.items()}
    assert fit[name].log_likelihood == pytest.approx(likelihood(best), abs=1e-8)
    for key, value in best.items():
        assert all(likelihood(best | {key: value * k}) < likelihood(best) for k in (0.999, 1.001))
    curves = fit.to_frame("curves")
    assert curves[name].to_numpy() == pytest.approx(frozen(name, best).cdf(curves["time"]))
    model = model_of(f"time_unit: d\nsystem: a\ncomponents:\n  a:\n    {fit[name].line}")
    assert model.components["a"] == simdep.Component(life=fit[name].life)
    mttf = 24 * simdep.solve(model, measures=["mttf"])["mttf"].value
    assert mttf == pytest.approx(fit[name].mean, rel=1e-4)


def test_wearing_units_rank_the_exponential_last(fit):
    assert (fit.best, list(fit)[-1], fit.wear_out.verdict) == ("weibull", "exponential", "wear-out")
    assert fit.warnings == ()


def test_intervals_cover_the_truth_in_small_censored_samples():
    rng, runs, covered = np.random.default_rng(2), 60, 0
    for _ in range(runs):
        likelihood = Likelihood(Weibull(), Records.of(*sample(rng, 15), np.ones(15)))
        for which, truth in ((FORM, 2.2), (SIZE, 2000)):
            low, high = likelihood.limits(which, 0.8)
            covered += (low < truth < high) / 2
    assert abs(covered / runs - 0.8) < 3 * math.sqrt(0.8 * 0.2 / runs)


@pytest.mark.parametrize(("size", "until"), [(4, (1e9, 1e9)), (8, (500, 3500)), (300, (40, 40))])
def test_a_constant_rate_raises_false_alarms_at_the_stated_level(size, until):
    rng, runs = np.random.default_rng(3), 500
    records = (Records.of(*sample(rng, size, 1, until), np.ones(size)) for _ in range(runs))
    values = np.array([judge_wear_out(each, 0.95).p_value for each in records])
    alarms = values[~np.isnan(values)] < 0.1
    assert abs(alarms.mean() - 0.1) < 3 * math.sqrt(0.09 / len(alarms))


def test_a_falling_rate_is_not_called_wear_out():
    records = Records.of(*sample(np.random.default_rng(4), 400, 0.6), np.ones(400))
    assert judge_wear_out(records, 0.95).verdict == "early failures"


def test_no_failure_gives_a_bound():
    fit = simdep.fit([1000, 2000], failed=[False, False], confidence="90%")
    assert (fit.best, fit.mttf.high) == (None, math.inf)
    assert math.exp(-3000 / fit.mttf.low) == pytest.approx(0.1)
    assert fit.to_frame()["low"].tolist() == [fit.mttf.low]


def test_one_failure_gives_the_chi_squared_limits_and_a_warning():
    fit = simdep.fit([100, 900], failed=[1, 0])
    assert list(fit) == ["exponential"]
    assert [fit.mttf.low, fit.mttf.high] == pytest.approx(
        2000 / stats.chi2.ppf([0.975, 0.025], [4, 2])
    )
    assert "only 1 failure," in fit.warnings[0]


def test_a_mixture_that_nothing_fits_is_warned_of():
    rng = np.random.default_rng(5)
    fit = simdep.fit(np.append(rng.normal(10, 1, 40), rng.normal(1000, 50, 40)))
    assert "strays from the records" in fit.warnings[-1]


def test_plotting_positions_share_out_the_ranks_of_running_units():
    records = Records.of([10, 20, 30, 40], [1, 0, 1, 1], np.ones(4))
    ranks = np.array([1, 1 + 4 / 3, 1 + 8 / 3])
    assert records.plotting_positions() == pytest.approx((ranks - 0.3) / 4.4)


def test_pooling_very_many_times_leaves_the_fit_alone():
    times, failed = sample(np.random.default_rng(6), 12_000)
    size, form = Likelihood(Weibull(), Records.of(times, failed, np.ones(12_000))).best
    shape, _, scale = stats.weibull_min.fit(
        stats.CensoredData.right_censored(times, ~failed), 2, floc=0, scale=2000
    )
    assert np.exp([size, form]) == pytest.approx([scale, shape], rel=1e-5)


@pytest.mark.parametrize(
    "text",
    [
        "time,status|24,failed|48,running|48,Still running",
        "Age (days);Failed|1;yes|2;no|2;0",
        "days,censored|1,F|2,T|2,T",
        "id,hours,F/S|a,24,F|b,48,S|c,2 d,S",
        "ttf,event,qty|24,1,1|48,0,2|0,0,5|7,1,0",
    ],
)
def test_the_usual_spellings_give_the_same_records(file, text):
    records = read_records(file(text), None, Reading()).lives()
    assert (records.failed.each().tolist(), records.running.each().tolist()) == ([24], [48, 48])


def test_a_frame_is_read_as_a_file_is():
    frame = pd.DataFrame({"Age": pd.to_timedelta([1, 2], unit="D"), "Censored": [False, True]})
    fit = simdep.fit(frame, time_unit="days")
    assert (fit.failures, fit.running, fit.total_time, fit.time_unit) == (1, 1, 3, "d")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time,status|5,1|6,0", r'd.csv:2: cell B2: "1" does not say.*"failed" or "censored"'),
        ("time,status|5,failed|6,replaced", 'cell B3: "replaced" does not say'),
        ("time,failed|5,F|6,F", '"F" does not say'),
        ("time,status|5,failed|6,", "an empty value does not say"),
        ("time,age,failed|5,6,1", '"time" and "age" may hold the same'),
        ("time,kaputt|5,1", 'no column says which units failed.*"kaputt"'),
        ("km,failed|5,1", "no column holds the times"),
        ("time,failed|-5,1", "cell A2.*not a duration"),
        ("time,failed|0,1|4,1", "no life ends at 0"),
        ("time,failed|,1|4,1", "the time is missing"),
        ("time,failed,count|5,1,1.5", "cell C2.*whole number"),
        ("time,failed", "nothing to fit"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_refused(file, text, message):
    with pytest.raises(simdep.ModelError, match=message):
        simdep.fit(file(text))


@pytest.mark.parametrize(
    ("times", "failed", "message"),
    [([1, 2], [1], "same length"), (5, None, "lists"), ([1, math.nan], None, "row 2: the time")],
)
def test_bad_arrays_are_refused(times, failed, message):
    with pytest.raises(simdep.ModelError, match=message):
        simdep.fit(times, failed=failed)


def test_the_command_prints_a_table_json_or_csv(file, capsys):
    def command(path, *options):
        with pytest.raises(SystemExit, match="0"):
            main(["fit", str(path), *options])
        return capsys.readouterr().out

    path = file("time (h),status|100,failed|900,running")
    assert "life: {dist: exponential, mean: 1000 h}" in command(path)
    assert json.loads(command(path, "--json"))["mttf"]["estimate"] == 1000
    assert command(path, "--csv").splitlines()[1].startswith("exponential,1,mean,1000.0,")
    assert "The MTTF is 300 or more (h)" in command(file("time (h),status|900,running"))
