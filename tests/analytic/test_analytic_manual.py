"""The manual's examples, and the cost of importing."""

import doctest
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_the_examples_in_the_manual_run():
    page = str(ROOT / "docs" / "analytic.md")
    failed, attempted = doctest.testfile(page, module_relative=False, encoding="utf-8")
    assert attempted > 0
    assert failed == 0


def test_the_package_loads_no_module_that_was_not_asked_for():
    script = "import sys, analytic.quantities; sys.exit('scipy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=False).returncode == 0
