import base64
import html
import re
import shlex
from dataclasses import replace
from pathlib import Path

import pytest
from defusedxml import ElementTree

import simdep
from simdep.cli import main
from simdep.present.numbers import with_interval
from simdep.present.page import chapters, evidence, items, make_report, repeating

MODEL = """
horizon: 500 h
parameters: {life: 100 h}
components: {the unit: {mttf: $life, mttr: 10 h}}
system: the unit
measures: [availability, mttf]
"""
QUICK = {"replications": 30, "seed": 1, "engine": "simpy", "jobs": 1}
QUICK_FLAGS = "--replications 30 --seed 1 --engine simpy --jobs 1"


def section(path, anchor):
    """Give the words of a section, with single spaces between them."""
    markup = re.search(f'<section id="{anchor}">(.*?)</section>', path.read_text("utf-8"), re.S)[1]
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", markup)).split())


def commands_in(path):
    found = re.findall('<pre class="command">(.*?)</pre>', path.read_text("utf-8"), re.S)
    return html.unescape("\n".join(found)).splitlines()


def download(path):
    return base64.b64decode(re.search('data:text/yaml;base64,(.*?)"', path.read_text("utf-8"))[1])


def shown(row):
    return " ".join(with_interval(row.estimate, row.low, row.high, share=True))


@pytest.fixture
def page(tmp_path, monkeypatch):
    """Give the path of a report beside a small model. Drawing, the slow part, is left out."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(items, "render", lambda drawings, form: b"")
    Path("plant.yaml").write_text(MODEL, encoding="utf-8")
    return tmp_path / "report.html"


@pytest.fixture
def command(page, capsys):
    def run(line):
        with pytest.raises(SystemExit) as stopped:
            main(shlex.split(line))
        return stopped.value.code, *capsys.readouterr()

    return run


def test_a_full_model_has_every_chapter(awkward_report):
    anchors = " ".join(re.findall('<section id="(.*?)"', awkward_report.read_text("utf-8")))
    assert anchors == "results diagram curves contributors resources exact audit rules repeat"
    for word in ("Utilisation", "Fill rate", "salary"):
        assert word in section(awkward_report, "resources")
    assert "unlimited crews" in section(awkward_report, "audit")
    assert f"simdep {simdep.__version__} with seed 1." in section(awkward_report, "repeat")


def test_the_check_shows_the_figures_of_the_headline(awkward_report, awkward_result):
    figures = shown(awkward_result["availability"])
    assert figures in section(awkward_report, "results")
    assert f"availability {figures}" in section(awkward_report, "exact")


def test_names_in_pictures_are_only_text(awkward_report, awkward_model):
    pictures = re.findall('data:image/svg\\+xml;base64,(.*?)"', awkward_report.read_text("utf-8"))
    elements = [e for svg in pictures for e in ElementTree.fromstring(base64.b64decode(svg)).iter()]
    assert f"{next(iter(awkward_model.components))}.1" in {each.text for each in elements}
    assert not [e for e in elements if e.tag.endswith("script") or "onload" in e.attrib]


def test_the_verdicts_are_those_of_validate(page):
    model = simdep.load("plant.yaml")
    found = make_report(model, page, audit=False, **QUICK).validation
    assert found.to_dict()["measures"] == simdep.validate(model, **QUICK).to_dict()["measures"]


def test_the_command_on_the_page_repeats_it(command, page):
    asked = "--set life=50h --horizon 300h --measure 'the unit:downtime' --confidence 90%"
    status, output, _ = command(f"report plant.yaml {asked} --precision 20% --engine simpy")
    assert (status, output.splitlines()[-1]) == (0, "Wrote report.html.")
    before = [section(page, anchor) for anchor in ("contributors", "exact", "audit", "repeat")]
    Path("model.yaml").write_bytes(download(page))
    (line,) = commands_in(page)
    page.unlink()
    assert command(line.removeprefix("simdep"))[0] == 0
    assert before == [section(page, each) for each in ("contributors", "exact", "audit", "repeat")]


def test_a_run_that_the_clock_stopped_is_repeated_by_its_counts(command, page):
    options = QUICK | {"replications": None, "precision": 1e-6, "max_time": 0.2}
    result = simdep.simulate(simdep.load("plant.yaml"), measures=["mtbf", "downtime"], **options)
    found = make_report(result, page, audit=False)
    Path("model.yaml").write_bytes(download(page))
    again = " ".join(
        " ".join(command(f"{line.removeprefix('simdep')} --jobs 1")[1].split())
        for line in repeating.steps(found)[1].commands
    )
    assert "The clock stopped this run" in section(page, "repeat")
    for name, row in result.items():
        assert not row.replications or shown(row) in again, name


def test_a_stored_result_keeps_its_figures_and_needs_no_model_file(command, page):
    result = simdep.simulate(simdep.load("plant.yaml"), out="run.json", **QUICK)
    Path("plant.yaml").unlink()
    assert command("report run.json --no-audit")[0] == 0
    for row in result.values():
        assert shown(row) in section(page, "results")
    assert "The results were stored" in section(page, "repeat")
    assert section(page, "audit").endswith("It was left out.")
    for option in ("--seed 2", "--set life=9h", "--horizon 1y", "--measure mttf"):
        status, _, errors = command(f"report run.json {option}")
        assert (status, "reported as it was run" in errors) == (2, True)


def test_every_warning_comes_first(page):
    model = simdep.Model(horizon=1, components={"u": {"mttf": 1e9, "cost": 1}}, system="u")
    result = simdep.simulate(model, measures=["failures"], **QUICK)
    simdep.write_report(result, page, audit=False)
    assert len(result.warnings) >= 2
    for warning in result.warnings:
        assert warning in section(page, "results")


def test_a_disagreement_comes_first_and_gives_status_1(command, page, monkeypatch):
    def wrong_values(*given, **options):
        solved, unsolved = exact_values(*given, **options)
        return {name: [replace(each[0], value=0.5)] for name, each in solved.items()}, unsolved

    exact_values = evidence.exact_values
    monkeypatch.setattr(evidence, "exact_values", wrong_values)
    assert command(f"report plant.yaml --measure availability --no-audit {QUICK_FLAGS}")[0] == 1
    assert section(page, "results").startswith("Results Do not rely on these figures")


def test_it_says_why_there_is_no_exact_value(page, monkeypatch):
    monkeypatch.setattr(evidence, "within", lambda seconds, function: None)
    simdep.write_report(simdep.load("plant.yaml"), page, audit=False, **QUICK)
    assert "needs longer than a report waits" in section(page, "exact")
    assert "Independent checks of its parts" in section(page, "results")
    assert "Partial checks" in section(page, "exact")


def test_curves_come_from_a_further_run_if_the_measures_give_none(page):
    simdep.write_report(simdep.load("plant.yaml"), page, measures=["mttf"], audit=False, **QUICK)
    assert "availability" not in section(page, "results")
    assert "Means of 30 missions" in section(page, "contributors")
    assert "come from a further run" in section(page, "repeat")


def test_with_no_horizon_there_are_no_curves(page):
    model = simdep.Model(components={"unit": {"mttf": 9}}, system="unit", measures=["mttf"])
    simdep.write_report(model, page, **QUICK)
    assert "the model has no horizon" in section(page, "curves")


def test_a_run_with_processes_is_not_compared_with_its_bare_model(page):
    def sabotage(plant):
        yield plant.env.timeout(1)
        plant.fail("the unit")

    simdep.write_report(
        simdep.simulate(simdep.load("plant.yaml"), processes=[sabotage], **QUICK), page
    )
    for anchor in ("results", "exact", "audit"):
        assert chapters.OWN_PROCESSES in section(page, anchor)
    assert "processes=[...]" in commands_in(page)[0]


def test_a_large_model_makes_no_longer_a_report(page, monkeypatch):
    monkeypatch.setattr(evidence, "within", lambda seconds, function: None)
    components = {f"unit {n}": {"mttf": 1000 + n} for n in range(200)}
    blocks = {"all": {"series": list(components)}}
    model = simdep.Model(horizon=10, components=components, blocks=blocks, system="all")
    simdep.write_report(model, page, measures=["failures"], audit=False, **QUICK)
    assert "15 of 201 rows" in section(page, "contributors")
    assert "and 193 more" in section(page, "rules")
    assert "too long to print" in section(page, "repeat")
    assert download(page).count(b"mttf") == 200


@pytest.mark.parametrize(
    ("options", "message"),
    [("-o plant.yaml", "must end in .html"), ("-o nowhere/r.html", "its folder does not exist")],
)
def test_a_bad_name_is_refused_before_the_run(command, options, message):
    status, output, errors = command(f"report plant.yaml --replications 1000000000 {options}")
    assert (status, output, message in errors) == (2, "", True)
    assert Path("plant.yaml").read_text(encoding="utf-8") == MODEL


def test_a_path_is_no_model(page):
    with pytest.raises(TypeError, match="a Model or a Result is needed"):
        simdep.write_report("plant.yaml", page)
