import math
from dataclasses import replace
from types import SimpleNamespace

import pytest

import simdep
from simdep.api import prepare
from simdep.plan.laws import Family
from validation import __main__ as command
from validation import comparison, coverage, figures, harness, page, pairs, planted, variants
from validation.cases import SCENARIOS, Case, Setup, rounds_to
from validation.catalogue import all_cases
from validation.tables import Line

STRICT = 1 - 1e-6
FILES = sorted(SCENARIOS.glob("*.yaml"))


@pytest.fixture
def page_path(tmp_path, monkeypatch):
    monkeypatch.setattr(page, "PATH", tmp_path / "validation.md")
    monkeypatch.setattr(page, "RESULTS", tmp_path)
    return page.PATH


@pytest.fixture
def short_runs(monkeypatch):
    monkeypatch.setattr(comparison, "COMPILED_EVENTS", 200_000)
    monkeypatch.setattr(comparison, "SIMPY_EVENTS", 500)


def fault_of(case):
    (line,) = comparison.compare(case, STRICT)
    return line.fault


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_a_scenario_explains_itself_and_loads_with_its_measures(path):
    plan, measures = prepare(simdep.load(path), None)
    assert path.read_text(encoding="utf-8").startswith("# ")
    assert [measure.name for measure in measures] == list(plan.measures)
    assert not plan.warnings


def test_every_scenario_runs_on_both_engines_in_the_harness():
    plain = {case.setup.scenario for case in all_cases() if not case.rare}
    assert plain == {path.stem for path in FILES}


def test_the_quick_subset_holds_and_writes_no_page(page_path, capsys):
    assert command.main(["--quick"]) == 0
    assert "of which 0 fail" in capsys.readouterr().out
    assert not page_path.exists()


def test_a_failing_check_gives_exit_1_and_shows_on_the_page(page_path, monkeypatch):
    section = harness.Section("Sums", "By heart.", ("Sum",), [lambda: [Line(("5",), "not 4")]])
    run = harness.run
    monkeypatch.setattr(harness, "sections", lambda quick: [section])
    monkeypatch.setattr(harness, "run", lambda wanted, jobs: run(wanted, jobs=1))
    assert command.main([]) == 1
    shown = page_path.read_text(encoding="utf-8")
    assert "sums.csv) | By heart | 1 | 1 |\n\n- FAILS: not 4: 5\n" in shown
    data = page_path.with_name("sums.csv").read_text(encoding="utf-8")
    assert data == "Sum,Verdict\n5,FAILS: not 4\n"


@pytest.mark.usefixtures("short_runs")
@pytest.mark.parametrize(
    ("case", "fault"),
    [
        (Case(Setup("simplex"), {"mttf": 1000}, {"mttf": "1,000"}), None),
        (Case(Setup("simplex"), {"mttf": 1000.01}), "compiled: disagree"),
        (Case(Setup("simplex"), {"mttf": 1000}, {"mttf": "1,001"}), "differs from the reference"),
        (Case(Setup("day-shift"), {"downtime": 71}), "the solver declines"),
        (Case(Setup("protection-relay"), {"unavailability": None}), "compiled: inconclusive"),
    ],
)
def test_a_line_holds_only_if_every_source_confirms_it(case, fault):
    assert fault_of(case) == fault


@pytest.mark.usefixtures("short_runs")
def test_engines_that_differ_on_one_seed_fail(monkeypatch):
    simulation = comparison.simulation

    def astray(plan, measures, **options):
        options["seed"] += options.get("engine") == "simpy"
        return simulation(plan, measures, **options)

    monkeypatch.setattr(comparison, "simulation", astray)
    assert fault_of(Case(Setup("simplex"), {"mttf": 1000})) == "the engines differ on one seed"


def test_an_error_that_changes_nothing_is_reported_as_missed():
    harmless = replace(planted.ERRORS[0], plant=lambda plan: plan)
    (line,) = planted.detect(harmless, STRICT)
    assert line.fault == "agree without the error, agree with it"


@pytest.mark.parametrize(("misses", "holds"), [(7, True), (8, False)])
def test_coverage_must_reach_93_percent_and_a_missing_interval_is_a_miss(misses, holds):
    found = SimpleNamespace(low=0.5, high=2, hits=1)
    missing = SimpleNamespace(low=math.nan, high=math.nan, hits=0)
    line = coverage.tally((), [found] * (100 - misses) + [missing] * misses, truth=1)
    assert (line.fault is None) == holds


def test_a_figure_must_agree_in_every_printed_digit():
    assert rounds_to(1.1306e-5, "1.131e-5")
    assert not rounds_to(1.1304e-5, "1.131e-5")
    assert figures.check("", "processor", "battery").fault


def test_the_markovian_variant_keeps_the_means_and_drops_the_shifts():
    plan, _ = Setup("pumping-station").prepare(["cost"])
    twin = variants.markovian(plan)
    life, original = twin.units[0].modes[0].life, plan.units[0].modes[0].life
    assert (original.family, life.family) == (Family.WEIBULL, Family.EXPONENTIAL)
    assert life.moments()[0] == original.moments()[0]
    assert plan.crews[0].shift
    assert not twin.crews[0].shift


@pytest.mark.parametrize(
    ("half", "sparse", "fault"),
    [(2, False, None), (4, False, "over 1.5"), (4, True, None), (0.5, True, "under 93%")],
)
def test_a_paired_interval_must_hold_the_truth_and_be_no_wider_than_needed(half, sparse, fault):
    changes = [SimpleNamespace(change=x, low=x - half, high=x + half) for x in (-1, 1) * 50]
    line = pairs.tally((), changes, 0, sparse=sparse)
    assert line.fault.startswith(fault) if fault else line.fault is None
