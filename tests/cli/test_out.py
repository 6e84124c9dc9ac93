import csv
import json
import math
import os
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
import typer

import simdep
from simdep.cli import app
from simdep.present.workbook.files import write_tables

MODEL = """
name: "=1+1"
description: "[red]x[/blue]"
horizon: 500 h
crews: {"[red]": {size: 1}}
components: {"=1+1": {mttf: 100 h, mttr: 10 h, crew: "[red]"}, "@x": {mttf: 50 h, mttr: 1 h}}
blocks: {all: {series: ["=1+1", "@x"]}}
system: all
"""
QUICK = "--measure =1+1:downtime --replications 5 --seed 1 --engine simpy"
TEXTS = ["=1+1", "@x", "+1", "-1+2", " =1", "\t=1", "a;=1+1", "#N/A", "Kühler λ"]


@pytest.fixture
def command(command_line):
    Path("m.yaml").write_text(MODEL)
    return command_line


def csv_rows(path, delimiter=","):
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file, delimiter=delimiter))


def test_a_workbook_has_the_figures_their_units_and_their_origin(command):
    _, out, _ = command(f"run m.yaml {QUICK} --out r.xlsx --json")
    printed, book = json.loads(out), openpyxl.load_workbook("r.xlsx")
    header, row = book["Measures"].values
    figures = printed["measures"]["=1+1:downtime"]
    assert header[:5] == ("measure", "unit", "estimate", "low", "high")
    assert row[:3] == ("=1+1:downtime", "h", pytest.approx(figures["estimate"], rel=1e-15))
    assert len(book.sheetnames) == len(printed["tables"]) + 2
    limits = ("downtime low (h)", "downtime high (h)")
    assert next(book["Causes"].values) == ("cause", "downtime (h)", "share", *limits)
    about = dict(book["About"].values)
    assert (about["model"], about["seed"]) == ("=1+1", 1)
    assert (about["simdep version"], [about["warnings"]]) == (
        simdep.__version__,
        printed["warnings"],
    )
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]


@pytest.mark.parametrize(
    ("line", "column", "value"),
    [
        (f"run m.yaml {QUICK}", "replications", 5),
        ("solve m.yaml --measure @x:mttf", "exact value", pytest.approx(50)),
        (f"validate m.yaml {QUICK}", "verdict", "inconclusive"),
    ],
)
def test_a_csv_file_is_one_table(command, line, column, value):
    assert command(f"{line} --out r.CSV")[0] == 0
    table = pd.read_csv("r.CSV")
    assert (table[column][0], table["model"][0]) == (value, "'=1+1")


def test_solve_writes_the_json_that_it_prints(command):
    _, out, _ = command("solve m.yaml --measure mttf --out r.json --json")
    assert Path("r.json").read_text() == out


def test_text_stays_text(tmp_path):
    sheets = {"a/b": pd.DataFrame({"=head": TEXTS, "number": -1.5})}
    write_tables(tmp_path / "t.xlsx", sheets)
    (sheet,) = openpyxl.load_workbook(tmp_path / "t.xlsx")
    assert [(cell.value, cell.data_type) for cell in sheet["A"]] == [
        (text, "s") for text in ["=head", *TEXTS]
    ]
    write_tables(tmp_path / "t.csv", sheets)
    assert csv_rows(tmp_path / "t.csv")[-1] == ["Kühler λ", "-1.5"]
    for delimiter in ",;":
        cells = {cell for row in csv_rows(tmp_path / "t.csv", delimiter) for cell in row}
        assert {cell for cell in cells if cell.lstrip().startswith(tuple("=+-@"))} <= {"-1.5"}


def test_what_a_spreadsheet_cannot_hold_is_put_in_words(tmp_path):
    values = [math.inf, math.nan, None, 2**62, "a\x00b", 0.99999912345678, 2.5e-9]
    write_tables(tmp_path / "t.xlsx", {"t": pd.DataFrame({"v": values}, dtype=object)})
    *words, near_one, tiny = openpyxl.load_workbook(tmp_path / "t.xlsx")["t"]["A"][1:]
    assert [cell.value for cell in words] == ["infinite", "undefined", None, str(2**62), "a b"]
    assert (near_one.number_format, tiny.number_format) == ("#,##0.000000000000", "0.00000E+00")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("run m.yaml --out no/r.xlsx", "folder does not exist"),
        ("validate m.yaml --out no/r.csv", "folder does not exist"),
        ("solve m.yaml --out r.txt", "must end in"),
        ("run m.yaml --out m.yaml", "a run is not written as .yaml"),
        ("run listed.yaml --out parts.csv", "the model is read from this file"),
        ("run m.yaml --out r.xlsx --resume", "a workbook cannot be resumed"),
        ("run m.yaml --resume", "--out FILE --resume"),
        ("run m.yaml --plot r.gif", "must end in"),
    ],
)
def test_a_bad_file_is_refused_before_the_run(command, line, words):
    Path("parts.csv").write_text("name,mttf\npump,100 h\n")
    Path("listed.yaml").write_text("{components: parts.csv, system: pump}")
    status, out, err = command(line)
    assert (status, out) == (2, "")
    assert words in err


@pytest.mark.parametrize("name", ["r.xlsx", "r.json"])
def test_a_failed_write_loses_neither_the_figures_nor_the_earlier_file(command, monkeypatch, name):
    def full(_):
        raise OSError(28, "No space left on device")

    Path(name).write_text("earlier")
    monkeypatch.setattr(os, "fsync", full)
    status, out, err = command(f"run m.yaml {QUICK} --out {name}")
    assert (status, Path(name).read_text()) == (2, "earlier")
    assert "5 replications" in out
    assert "No space" in err


def test_a_resumed_run_takes_its_options_from_the_file(command):
    command(f"run m.yaml {QUICK} --confidence 80% --out r.sim")
    resumed = command("run m.yaml --replications 30 --out r.sim --resume --json")[1]
    unbroken = command(f"run m.yaml {QUICK} --confidence 80% --replications 30 --json")[1]
    assert json.loads(resumed) | {"seconds": 0} == json.loads(unbroken) | {"seconds": 0}


def test_names_in_tables_are_not_markup(command):
    out = command(f"run m.yaml {QUICK} --measure [red]:wait --details")[1]
    assert "[red]:wait (h)" in out
    assert "\n[red] " in out


@pytest.mark.parametrize(
    "line", [f"run m.yaml {QUICK}", "solve m.yaml --measure mttf", f"validate m.yaml {QUICK}"]
)
def test_each_command_draws(command, line):
    assert command(f"{line} --plot r.svg")[0] == 0
    assert "<svg" in Path("r.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("name", "way_out"),
    [("r.html", "simdep report"), ("r.XLS", ".xlsx"), ("r.png", "--plot"), ("other.yaml", ".json")],
)
def test_a_run_is_not_stored_under_the_ending_of_another_format(command, name, way_out):
    Path(name).write_text("mine")
    status, _, error = command(f"run m.yaml {QUICK} --out {name}")
    assert (status, Path(name).read_text()) == (2, "mine")
    assert way_out in error


def test_every_out_may_be_written_short():
    commands = typer.main.get_command(app).commands.values()
    spellings = [p.opts for each in commands for p in each.params if "--out" in p.opts]
    assert len(spellings) > 10
    assert all("-o" in options for options in spellings)


def test_the_list_of_commands_cuts_no_summary_short(command):
    assert "...\n" not in command("--help")[1].partition("Commands:")[2]


def test_a_count_may_have_an_exponent(command):
    line = "run m.yaml --measure downtime --engine simpy --json --replications"
    assert json.loads(command(f"{line} 1.2e1")[1])["replications"] == 12
    for count in ("10,000", "1.25e1", "many"):
        status, _, error = command(f"{line} {count}")
        assert status == 2
        assert "needs a whole number" in error
