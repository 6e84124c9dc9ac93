"""A safety function, by commands alone."""

import json
from pathlib import Path

import pandas as pd
import pytest

import simdep
from simdep.cli import main
from simdep.studies.safety.study import read_design

SMALL = """\
name: <b>Trip</b>
mission_time: 2 y
parameters: {rate: 1000 FIT}
subsystems:
  =valve: {voting: 1oo1, lambda_du: $rate, lambda_s: 0, mttr: 8 h, test_interval: 1 y}
"""


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("f.yaml").write_text(SMALL)

    def command(line, status=0):
        with pytest.raises(SystemExit) as stopped:
            main(line.split())
        printed = "".join(capsys.readouterr())
        assert stopped.value.code == status, printed
        return printed

    return command


def test_the_two_starters_are_one_function_with_no_warning(run):
    for file in ("a.yaml", "a.csv"):
        run(f"new --safety {file}")
        assert "no errors, no warnings" in run(f"check {file}")
    first, second = (read_design(file, None) for file in ("a.yaml", "a.csv"))
    assert (first.groups, first.target, first.mission_time) == (second.groups, 0.01, 131_400)


def test_a_table_may_use_the_standards_symbols_and_decimal_commas(run):
    Path("t.csv").write_text(
        "Subsystem;Voting;λDU (FIT);λDD (FIT);λS (FIT);β (%);βD (%);MTTR (h);"
        "Proof test interval (y);Mission time (y)\nPT;2oo3;300,5;700;0;5;2,5;8;1;10\n",
        encoding="utf-8",
    )
    (group,) = read_design("t.csv", None).groups
    read = group.lambda_du, group.beta, group.beta_d, group.test_interval
    assert read == pytest.approx((300.5e-9, 0.05, 0.025, 8760), rel=1e-12)


def test_every_file_is_written(run):
    line = "sil f.yaml --set rate=2e-6/h --json -o o.xlsx --curves c.csv --plot p.svg --models m"
    pfd = json.loads(run(line))["function"]["pfd_avg"]
    assert pd.read_excel("o.xlsx")["pfd_avg"].tolist() == pytest.approx([pfd, pfd])
    assert list(pd.read_csv("c.csv").columns) == ["time (h)", "'=valve", "Whole function"]
    assert "SIL 2" in Path("p.svg").read_text()
    solved = simdep.solve(simdep.load("m/dangerous.yaml"), measures=["unavailability"])
    assert solved["unavailability"].value == pytest.approx(pfd, rel=1e-6)


def test_the_report_speaks_of_sil_and_keeps_text_as_text(run):
    run("report f.yaml")
    page = Path("report.html").read_text(encoding="utf-8")
    assert "PFDavg is 4.37e-3, in the band of SIL 2." in page
    assert "not a certificate" in page
    assert "<b>Trip" not in page


def test_what_does_not_apply_is_refused_with_the_way_out(run):
    assert "simdep sil --models" in run("run f.yaml", status=2)
    assert "--seed" in run("report f.yaml --seed 1", status=2)
    Path("bad.yaml").write_text(SMALL.replace("1oo1", "1 of 1"))
    assert "bad.yaml:5: subsystems.=valve.voting" in run("check bad.yaml", status=2)
    run("new --safety t.csv")
    assert "read from this file" in run("sil t.csv -o t.csv", status=2)
