"""Every notebook runs, and reads without being run."""

import ast
import json
import re
import shutil
from pathlib import Path

import matplotlib as mpl
import pytest
from matplotlib import pyplot

ROOT = Path(__file__).parents[1]
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def code_cells(path):
    cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
    return [cell for cell in cells if cell["cell_type"] == "code"]


def run_cell(source, name, names):
    """Run a cell as a kernel would, and give its value. A kernel takes seconds to start."""
    tree = ast.parse(source)
    last = tree.body.pop() if isinstance(tree.body[-1], ast.Expr) else None
    exec(compile(tree, name, "exec"), names)
    value = last and eval(compile(ast.Expression(last.value), name, "eval"), names)
    return None if source.rstrip().endswith(";") else value


@each_notebook
def test_it_runs_and_shows_what_it_did(path, tmp_path, monkeypatch):
    for folder in ("scenarios", "notebooks"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path / "notebooks")
    mpl.use("agg")
    pyplot.close("all")  # a new kernel has none, whatever earlier tests left open
    names = {"__name__": "__main__"}
    for number, cell in enumerate(code_cells(path), 1):
        value = run_cell("".join(cell["source"]), f"{path.name}, cell {number}", names)
        markup = value._repr_html_() if hasattr(value, "_repr_html_") else None
        shown = {kind for output in cell["outputs"] for kind in output.get("data", ())}
        assert ("text/html" in shown) == bool(markup), number
        assert ("image/png" in shown) == bool(pyplot.get_fignums()), number
        pyplot.close("all")


@each_notebook
def test_it_is_stored_as_one_clean_run(path):
    cells = code_cells(path)
    assert [cell["execution_count"] for cell in cells] == list(range(1, len(cells) + 1))
    outputs = [output for cell in cells for output in cell["outputs"]]
    assert not [o for o in outputs if o["output_type"] == "error" or o.get("name") == "stderr"]
    text = path.read_text(encoding="utf-8")
    assert not re.search(r"[\s\"'(](/(home|Users|root|tmp|work)/|[A-Z]:\\)", text)
    assert len(text) < 300_000
