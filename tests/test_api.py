import inspect
import re
import subprocess
import sys
from pathlib import Path

import pytest

import simdep
import simdep.model
from simdep.cli.flags import RunFlags
from simdep.estimate.options import RunOptions
from simdep.plan.definitions import DEFINITIONS
from tests.support import model_of

DOCS = Path(__file__).parents[1] / "docs"
SIMPLEX = model_of("{horizon: 500 h, components: {unit: {mttf: 100 h, mttr: 10 h}}, system: unit}")


def test_every_public_name_exists_and_the_model_classes_are_among_them():
    assert all(getattr(simdep, name) for name in simdep.__all__)
    assert set(simdep.model.__all__) < set(simdep.__all__)


def test_a_small_run_leaves_the_heavy_libraries_alone():
    script = (
        "import sys, simdep\n"
        "assert 'numpy' not in sys.modules\n"
        "model = simdep.Model(horizon=1, components={'a': simdep.Component(mttf=1)}, system='a')\n"
        "simdep.simulate(model, replications=2, engine='simpy').to_dict()\n"
        "print(*{'pandas', 'numba', 'scipy.stats'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "\n"


def test_a_frame_has_a_row_for_each_measure():
    result = simdep.simulate(SIMPLEX, measures=["mttf", "failures"], replications=5, engine="simpy")
    frame = result.to_frame()
    assert frame.index.tolist() == ["mttf", "failures"]
    assert frame.loc["mttf", "low"] == result["mttf"].low


def test_a_measure_that_was_not_asked_for_is_refused_with_a_hint():
    with pytest.raises(KeyError, match='Did you mean "mttf"'):
        simdep.solve(SIMPLEX, measures=["mttf"])["mtff"]


def test_solve_raises_where_a_measure_asked_for_has_no_method():
    unit = "{life: {dist: weibull, shape: 1.7, scale: 9}, mttr: 1, restoration: 0.5, kijima: 1}"
    with pytest.raises(simdep.NoExactMethod, match="mdt"):
        simdep.solve(model_of(f"{{components: {{a: {unit}}}, system: a}}"), measures=["mdt"])


@pytest.mark.parametrize(
    "options",
    [
        {"processes": [print], "engine": "compiled"},
        {"processes": print},
        {"measures": []},
        {"replications": 2.5},
        {"replications": True},
        {"precision": float("nan")},
    ],
)
def test_a_bad_option_is_refused_by_name(options):
    with pytest.raises(simdep.ModelError, match=list(options)[-1]):
        simdep.simulate(SIMPLEX, **options)


def test_the_manual_defines_every_measure():
    page = (DOCS / "reference/measures.md").read_text(encoding="utf-8")
    assert [name for name in DEFINITIONS if not re.search(f"[`:]{name}`", page, re.I)] == []


@pytest.mark.parametrize("function", [simdep.simulate, simdep.validate, simdep.write_report])
def test_each_run_option_is_in_the_signature_and_no_other_is_taken(function):
    parameters = inspect.signature(function).parameters
    assert [parameters[name].default for name in RunOptions.__optional_keys__] == [None] * 10
    with pytest.raises(TypeError, match=r'no option "sead"\. Did you mean "seed"'):
        function(None, sead=1)


def test_each_run_option_has_a_flag():
    assert RunFlags().options.keys() == RunOptions.__optional_keys__ - {"progress"} | {"measures"}
