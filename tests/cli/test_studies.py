import json

import pandas as pd
import pytest

import simdep
from simdep.cli import main
from simdep.present.plots import canvas

MODEL = """
name: <b>Shop</b>
parameters: {fitters: 1}
crews: {shop: {size: $fitters}}
components: {machine: {count: 3, mttf: 100 h, mttr: 10 h, crew: shop}}
blocks: {line: {need: 2, of: [machine]}}
system: line
measures: [mdt]
"""
QUESTIONS = {
    "audit --replications 20 --seed 1": ("assumptions", "unlimited crews"),
    "sweep --vary fitters=1..3": ("points", "mdt (h)"),
    "compare fitters=2": ("alternatives", "better"),
    "optimise --vary fitters=1..3 --minimise fitters --require mdt<=6h": (
        "best",
        "Best: fitters=2",
    ),
    "sensitivity": ("inputs", "machine.mttr"),
}


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "m.yaml").write_text(MODEL)

    def command(line):
        name, *options = line.split()
        with pytest.raises(SystemExit) as stopped:
            main([name, "m.yaml", *options])
        return stopped.value.code, *capsys.readouterr()

    return command


@pytest.mark.parametrize("question", QUESTIONS)
def test_each_study_gives_a_table_json_and_csv(run, question):
    key, words = QUESTIONS[question]
    status, table, _ = run(question)
    assert (status, words in table) == (0, True)
    document = run(f"{question} --json --out out.csv")[1]
    assert json.loads(document)[key]
    assert '"_' not in document
    assert set(pd.read_csv("out.csv")["measure"]) == {"mdt"}


def test_a_workbook_a_picture_and_csv_on_the_screen(run, tmp_path):
    output = run("sweep --vary fitters=1,2 --csv --out out.xlsx --plot out.svg")[1]
    assert output.startswith("fitters,measure,estimate,low,high")
    assert pd.read_excel("out.xlsx")["fitters"].tolist() == [1, 2]
    assert "<svg" in (tmp_path / "out.svg").read_text()


def test_two_files_are_compared(run):
    found = json.loads(run("compare fitters=1 m.yaml fitters=3 --json")[1])
    assert found["reference"] == "m.yaml fitters=1"
    assert found["alternatives"][0]["measures"]["mdt"]["change"] < 0


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("sweep", "name a parameter"),
        ("sweep --vary fitters", "needs a name"),
        ("sweep --vary fitters=1.5..3", "must be whole"),
        ("sweep --vary fitters=1,2 --set fitters=1", "also given with --set"),
        ("sweep --vary fitters=1,2 --out out.txt", ".csv or .xlsx"),
        ("compare", "give a second file"),
        ("audit --json --csv", "not both"),
    ],
)
def test_bad_input_exits_with_2(run, line, words):
    status, _, error = run(line)
    assert (status, words in error) == (2, True)


@pytest.mark.usefixtures("run")
def test_pictures_carry_units_and_notebooks_escape_text():
    model, vary = simdep.load("m.yaml"), {"fitters": "1..3"}
    for study in (
        simdep.audit(model, replications=20, seed=1),
        simdep.sweep(model, vary),
        simdep.compare(model, model.with_settings(parameters={"fitters": 2})),
        simdep.optimise(model, vary, minimise="fitters", require="mdt<=6h"),
        simdep.sensitivity(model),
    ):
        ax = study.plot(ax=canvas.offscreen())
        assert "mdt (h)" in ax.get_xlabel() + ax.get_ylabel()
        assert "&lt;b&gt;Shop" in study._repr_html_()


def test_a_fitted_mean_is_shown_alike_in_both_columns(tmp_path, capsys):
    (tmp_path / "lives.csv").write_text("time,status\n2100,F\n3300,F\n4800,F\n4260,S\n")
    with pytest.raises(SystemExit):
        main(["fit", str(tmp_path / "lives.csv")])
    rows = capsys.readouterr().out.splitlines()
    assert next(row for row in rows if row.startswith("exponential")).count("4,820") == 2
