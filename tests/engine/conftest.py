from functools import partial

import pytest

from simdep.engine.compiled import CompiledEngine
from simdep.engine.processes import ProcessEngine
from tests.engine.running import Run


@pytest.fixture(params=[ProcessEngine, CompiledEngine], ids=lambda engine: engine.name)
def run(request):
    """Run a model; a test that asks for this is made on both engines."""
    return partial(Run, request.param)
