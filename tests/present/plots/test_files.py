import json
from pathlib import Path
from xml.etree import ElementTree

import matplotlib as mpl
import pytest

import simdep
from tests.support import model_of

MODEL = r"""
name: 'Costs $5 \frac $6'
horizon: 500 h
components: {Насос: {mttf: 100 h, mttr: 10 h}, 𐀀𐀁: {mttf: 900 h, mttr: 1 h}}
blocks: {line: {series: [Насос, 𐀀𐀁]}}
system: line
"""
QUICK = "--measure availability --replications 50 --seed 1 --engine simpy"


@pytest.fixture
def command(command_line):
    Path("m.yaml").write_text(MODEL, encoding="utf-8")
    Path("lives.csv").write_text("time,status\n10,failed\n25,failed\n30,running\n")
    return command_line


def texts_in(file):
    return [each.text for each in ElementTree.parse(file).iter("{http://www.w3.org/2000/svg}text")]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        (f"run m.yaml {QUICK}", {r"Costs $5 \frac $6", "Reliability R(t)", "Насос", "𐀀𐀁"}),
        ("solve m.yaml", {"Reliability R(t)", "Availability A(t)", "Exact"}),
        (f"validate m.yaml {QUICK}", {"availability", "Exact"}),
        ("trace m.yaml --seed 1", {"System: line", "Under repair"}),
        ("cutsets m.yaml", {"Minimal cut sets of line", "Насос"}),
        ("importance m.yaml", {"What matters to line, at the horizon"}),
        ("fit lives.csv", {"Still running", "Age (h)"}),
    ],
)
def test_commands_draw_and_still_print_one_json_object(command, line, expected):
    status, output, errors = command(f"{line} --json --plot p.svg")
    assert (status, errors, json.loads(output)["format"]) == (0, "", 1)
    assert expected <= set(texts_in("p.svg"))


@pytest.mark.parametrize(
    ("name", "start"), [("p.PNG", b"\x89PNG"), ("p.pdf", b"%PDF"), ("p.svg", b"<?xml")]
)
def test_the_ending_chooses_the_format_and_the_same_model_gives_the_same_file(command, name, start):
    status, _, errors = command(f"draw m.yaml -o {name}")
    first = Path(name).read_bytes()
    assert (status, first[: len(start)]) == (0, start)
    assert ("show as boxes" in errors) == (name != "p.svg")
    command(f"draw m.yaml -o {name}")
    assert Path(name).read_bytes() == first


@pytest.mark.parametrize(
    ("name", "reason"), [("p.jpg", ".png, .svg or .pdf"), ("no/p.png", "folder does not exist")]
)
def test_a_bad_file_is_refused_before_the_run(command, monkeypatch, name, reason):
    monkeypatch.setattr("simdep.cli.common.load", lambda *_: pytest.fail("the run began"))
    status, output, errors = command(f"run m.yaml --plot {name}")
    assert (status, output) == (2, "")
    assert reason in errors


def test_a_picture_that_fails_leaves_the_old_file(command):
    Path("p.svg").write_text("old")
    status, _, errors = command("draw m.yaml -o p.svg --kind trees")
    assert (status, Path("p.svg").read_text()) == (2, "old")
    assert 'Did you mean "tree"' in errors


def test_pyplot_gets_a_figure_only_when_no_axes_are_given():
    mpl.use("agg")
    from matplotlib import pyplot

    model, before = model_of(MODEL), pyplot.get_fignums()
    own = simdep.draw(model, node="Насос")
    figure, given = pyplot.subplots(figsize=(4, 3))
    simdep.draw(model, node="Насос", ax=given)
    assert pyplot.get_fignums() == [*before, own.figure.number, figure.number]
    assert tuple(figure.get_size_inches()) == (4, 3)
    pyplot.close("all")
