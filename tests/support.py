"""Short ways for a test to state a model."""

import textwrap

import pytest

from simdep.formats.model_file import parse_model
from simdep.model import Model, ModelError
from simdep.plan.lowering import lower
from simdep.plan.tables import Plan


def model_of(yaml_text: str) -> Model:
    return parse_model(textwrap.dedent(yaml_text).lstrip("\n"))


def plan_of(yaml_text: str) -> Plan:
    return lower(model_of(yaml_text))


def refusal_of(yaml_text: str) -> str:
    """Return the message with which a model is refused."""
    with pytest.raises(ModelError) as caught:
        plan_of(yaml_text)
    return str(caught.value)
