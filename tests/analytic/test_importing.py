import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_the_package_loads_no_module_that_was_not_asked_for():
    script = "import sys, analytic.quantities; sys.exit('scipy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=False).returncode == 0
