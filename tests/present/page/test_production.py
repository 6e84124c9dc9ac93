"""The report, the terminal and the workbook of a production study."""

import re
from pathlib import Path

import openpyxl
import pytest

import simdep
from simdep.cli import main

MODEL = """
horizon: 6 y
demand: 10
costs: {discount_rate: 10%/y}
components:
  pump: {count: 2, capacity: 5, mttf: 0.5 y, mttr: 400, cost: 100}
  <b>valve: {mttf: 0.1 y, mttr: 2, preventive: {every: 1 y, clock: calendar, duration: 1}}
blocks: {pumps: {parallel: [pump]}, line: {series: [pumps, <b>valve]}}
system: line
measures: [production]
report: {title: Study <i>, client: Acme, author: Team, revision: B, conclusions: "One.\\n\\nTwo."}
"""
OPTIONS = "--replications 20 --seed 1 --jobs 1 --engine compiled"


def command(line):
    with pytest.raises(SystemExit) as stopped:
        main(line.split())
    assert stopped.value.code == 0


@pytest.fixture(autouse=True)
def model_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("m.yaml").write_text(MODEL, encoding="utf-8")


def test_the_report_opens_with_production_even_from_a_result_with_no_breakdown():
    result = simdep.simulate(simdep.load("m.yaml"), replications=20, seed=1, engine="compiled")
    simdep.write_report(result, "report.html", audit=False, jobs=1)
    page = Path("report.html").read_text(encoding="utf-8")
    first = ["Study &lt;i&gt;</h1>", "Acme", "Team", ">B<", "Production, as a share", ">pump<"]
    first += [">&lt;b&gt;valve<", "<p>One.</p>", "<p>Two.</p>", "read the column P10", "MTTF 0.5 y"]
    places = [page.index(text, page.index("<body>")) for text in first]
    assert places == sorted(places)
    sections = re.findall(r'<section id="(\w+)">\s*<h2( class=appendix)?', page)
    assert [name for name, _ in sections[:3]] == ["results", "production", "losses"]
    assert [name for name, appendix in sections if appendix] == ["rules", "repeat"]
    charts = re.findall(r'alt="Chart: ([\w ]+)"', page)
    assert not {"reliability", "unreliability", "causes"} & set(charts)
    assert all(text in page for text in ("Cash cost", "Discounted cost", "from a further run"))
    assert "<b>" not in page


def test_the_starter_workbook_is_a_whole_model_with_every_column_explained(capsys):
    command("new plant.xlsx")
    command("check plant.xlsx")
    assert "no errors, no warnings" in capsys.readouterr().out
    book = openpyxl.load_workbook("plant.xlsx")
    explained = [row[0] for row in book["Notes on the columns"].values]
    assert list(next(book["Equipment"].values)) == explained[1:]
    model = simdep.load("plant.xlsx")
    assert (model.blocks["tank"].size, model.blocks["process"].restart) == (1200, "2 h")
    assert model.components["compressor"].modes["fouling"].carries == "80%"


def test_the_terminal_and_the_workbook_have_every_year_and_say_what_is_discounted(capsys):
    command(f"run m.yaml {OPTIONS} --details --yearly --out r.xlsx")
    out = capsys.readouterr().out
    assert re.search(r"Lost production, by component\n.*\n.*\npump +[789]\.\d+ ± ", out)
    for text in ("Cost, by kind (costs are discounted", "Cash cost", "Year 6", "Preventive jobs"):
        assert text in out
    book = openpyxl.load_workbook("r.xlsx")
    rows = {row[:3]: row[5] for row in book["Yearly"].values}
    assert rows["preventive_jobs", "<b>valve", "3"] == pytest.approx(1, abs=0.1)
    assert rows["discounted_cost", "(all)", "6"] < 0.65 * rows["cash_cost", "(all)", "6"]
    assert "Losses" in book.sheetnames
