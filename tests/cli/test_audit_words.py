"""People read "pessimistic"; programs get the released value."""

from pathlib import Path

import openpyxl
import pytest

import simdep
from simdep.cli import main

MODEL = str(Path(__file__).parents[2] / "scenarios" / "locomotive-yearly.yaml")
MEASURE = "control.lost:mtbf"


def test_the_terminal_the_workbook_and_the_picture_say_pessimistic(tmp_path, capsys):
    book, picture = tmp_path / "audit.xlsx", tmp_path / "audit.svg"
    options = ["--measure", MEASURE, "--replications", "2", "--seed", "1"]
    with pytest.raises(SystemExit):
        main(["audit", MODEL, *options, "--out", str(book), "--plot", str(picture)])
    cells = str(list(openpyxl.load_workbook(book).worksheets[0].values))
    for text in (capsys.readouterr().out, cells, picture.read_text(encoding="utf-8").lower()):
        assert "pessimistic" in text
        assert "slanders" not in text


def test_a_notebook_says_pessimistic_while_the_data_keep_their_value():
    audit = simdep.audit(simdep.load(MODEL), measures=[MEASURE], replications=2, seed=1)
    assert "pessimistic" in audit._repr_html_()
    assert "slanders" in set(audit.to_frame()["verdict"])
    assert "slanders" in str(audit.to_dict())
