import pickle

import numpy as np
import pytest

from simdep.model import Block, Component, Model, ModelError, Shift, Transition, Weibull
from simdep.model.errors import suggest
from simdep.plan.lowering import lower
from tests.support import model_of

TEXT = """
    parameters: {n: 2}
    components:
      pump: {count: $n, life: {dist: weibull, shape: 2, scale: 4000 h}}
    blocks: {pair: {parallel: [pump]}}
    system: pair
"""


def test_classes_dicts_and_files_give_equal_models():
    keys = {"parameters": {"n": 2}, "system": "pair"}
    pump = Component(count="$n", life=Weibull(shape=np.int64(2), scale="4000 h"))
    typed = Model(components={"pump": pump}, blocks={"pair": Block(parallel=("pump",))}, **keys)
    assert typed == model_of(TEXT) == Model(**typed.model_dump(exclude_none=True, by_alias=True))


@pytest.mark.parametrize(
    ("kind", "keys", "message"),
    [
        (Weibull, {"shape": -1, "scale": 1}, "shape: -1 is not a bare number above 0."),
        (Weibull, {"scale": 1}, '"shape" is missing. Add it.'),
        (
            Weibull,
            {"shap": 1, "scale": 1},
            'shap: there is no key "shap" here. Did you mean "shape"?',
        ),
        (Component, {"count": True}, "count: true is not a whole number from 0 to 1,000,000."),
        (
            Component,
            {"modes": {"a": {"cost": []}}},
            "modes.a.cost: a single value belongs here, not a list.",
        ),
        (Block, {"series": "a"}, 'series: a list, such as "[a, b]", belongs here, not "a".'),
    ],
)
def test_a_bad_value_raises_a_model_error(kind, keys, message):
    with pytest.raises(ModelError) as caught:
        kind(**keys)
    assert str(caught.value) == message


def test_from_is_spelt_with_an_underscore_in_python():
    assert Shift(from_="08:00") == Shift(**{"from": "08:00"})
    assert Transition(from_=0, to=1, rate=1).from_ == "0"


def test_a_model_cannot_be_changed():
    with pytest.raises(ModelError, match="cannot change"):
        model_of(TEXT).horizon = 5


def test_settings_give_a_copy_with_other_values():
    model = model_of(TEXT)
    plan = lower(model.with_settings(parameters={"n": "3"}, horizon="1 s"))
    assert (len(plan.units), plan.horizon) == (3, 1000)
    assert model == model_of(TEXT)


def test_an_unknown_setting_is_refused():
    with pytest.raises(ModelError, match=r'no parameter "N" to set\. Did you mean "n"'):
        model_of(TEXT).with_settings(parameters={"N": 1})


def test_positions_survive_settings_and_pickling():
    model = pickle.loads(pickle.dumps(model_of(TEXT).with_settings(parameters={"n": "1.5"})))
    with pytest.raises(ModelError) as caught:
        lower(model)
    (problem,) = pickle.loads(pickle.dumps(caught.value)).problems
    assert (problem.file, problem.line) == ("model.yaml", 3)
    assert problem.path == ("components", "pump", "count")


def test_a_suggestion_is_the_near_match_or_else_the_options():
    assert suggest("fiters", ["shop", "fitters"]) == 'Did you mean "fitters"?'
    assert suggest("x", ["shop", "fitters"]) == "Choose from: shop, fitters."
