"""What imports what, and which sources the compile cache and stored runs depend on."""

import shutil
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import grimp
import pytest

from simdep.engine import cache
from simdep.estimate.running import fingerprint

ROOT = Path(__file__).parents[1]


@pytest.fixture(scope="module")
def imports():
    """Imports within functions and those for type checking are included."""
    return grimp.build_graph("simdep", "analytic", "validation", cache_dir=None)


@pytest.fixture
def package(tmp_path):
    ignored = shutil.ignore_patterns("__pycache__")
    return shutil.copytree(ROOT / "simdep", tmp_path / "simdep", ignore=ignored)


def keys_as_a_subfolder_comes_and_changes(key, folder):
    keys, file = [key()], folder / "new" / "rule.py"
    file.parent.mkdir()
    for text in ("RATE = 1", "RATE = 2"):
        file.write_text(text, encoding="utf-8")
        keys.append(key())
    return set(keys)


def test_there_is_no_import_circle(imports):
    graph = {name: imports.find_modules_directly_imported_by(name) for name in imports.modules}
    assert set(TopologicalSorter(graph).static_order()) == imports.modules


def test_checking_a_model_imports_neither_matplotlib_nor_pandas():
    script = (
        "import atexit, sys\n"
        "from simdep.cli import main\n"
        "atexit.register(lambda: print({'matplotlib', 'pandas', 'numba'} & set(sys.modules)))\n"
        "main(['check', sys.argv[1]])"
    )
    line = [sys.executable, "-c", script, ROOT / "simdep/cli/starter.yaml"]
    assert subprocess.check_output(line, text=True).splitlines()[-1] == "set()"


@pytest.mark.parametrize("folder", ["engine", "engine/rules"])
def test_the_compile_cache_sees_a_new_subfolder(package, monkeypatch, folder):
    monkeypatch.setattr(cache, "_ENGINE", package / "engine")
    assert len(keys_as_a_subfolder_comes_and_changes(cache._source_key, package / folder)) == 3


@pytest.mark.parametrize("folder", ["model", "plan", "engine/rules", "estimate/estimators"])
def test_the_fingerprint_of_stored_runs_sees_a_new_subfolder(package, monkeypatch, folder):
    monkeypatch.setattr(fingerprint, "_PACKAGE", package)
    key = fingerprint.fingerprint.__wrapped__
    assert len(keys_as_a_subfolder_comes_and_changes(key, package / folder)) == 3
