import json

import pytest

import simdep
from simdep.cli import main

TREE = """
horizon: 1 h
components:
  a: {failed_at_start: 0.1}
  b: {count: 2, failed_at_start: 0.5}
blocks: {both: {parallel: [b]}, top: {series: [a, both]}}
system: top
"""


@pytest.fixture
def run(tmp_path, capsys):
    def command(name, *options, text=TREE):
        (tmp_path / "model.yaml").write_text(text)
        with pytest.raises(SystemExit) as stopped:
            main([name, str(tmp_path / "model.yaml"), *options])
        return stopped.value.code, *capsys.readouterr()

    return command


def test_cut_sets_are_counted_even_if_not_listed(run):
    found = json.loads(run("cutsets", "--json", "--most", "1")[1])
    assert (found["count"], found["single_points"]) == (2, ["a"])
    assert found["cut_sets"] == [{"events": ["b.1", "b.2"], "probability": 0.25}]


def test_the_table_of_cut_sets_is_of_the_node_asked_for(run):
    output = run("cutsets", "--node", "both")[1]
    assert "Single points of failure: none" in output
    assert "Minimal path sets: 2" in output


def test_importance_puts_the_most_critical_first(run, tmp_path):
    assert run("importance")[1].splitlines()[4].split()[:3] == ["b.1", "0.5", "0.45"]
    frame = simdep.importance(simdep.load(tmp_path / "model.yaml")).to_frame()
    assert frame.loc["a", "birnbaum"] == pytest.approx(0.75)


def test_the_chain_is_exported_to_a_file(run, tmp_path):
    text = "{components: {a: {mttf: 10, mttr: 2}}, system: a}"
    assert run("export", "--to", "prism", "-o", str(tmp_path / "a.sm"), text=text)[0] == 0
    assert "0.1 : (s'=1)" in (tmp_path / "a.sm").read_text()


def test_a_model_with_no_chain_to_export_exits_with_3(run):
    status, _, error = run("export")
    assert status == 3
    assert "failed_at_start" in error


def test_an_unknown_format_is_refused(run):
    assert run("export", "--to", "jani")[0] == 2


def test_sets_without_probabilities_have_no_column_for_them(run):
    worn = "{count: 2, life: {dist: weibull, shape: 2, mean: 9 h}, mttr: 1 h, crew: shop}"
    text = "crews: {shop: {size: 1}}" + TREE.replace("{failed_at_start: 0.1}", worn)
    assert "Probability" in run("cutsets")[1]
    assert "\nSize  Down together" in run("cutsets", text=text)[1]
