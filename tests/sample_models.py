"""Random models with every feature, drawn once for the tests that need only a sample."""

from functools import cache

from hypothesis import HealthCheck, Phase, given, seed, settings

from tests.random_flows import with_flows
from tests.random_models import models


def draw_models(strategy, count, number=0):
    drawn = []

    @seed(number)
    @settings(
        max_examples=count,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
        phases=[Phase.generate],  # shrinking a model takes minutes
    )
    @given(strategy)
    def keep(model):
        drawn.append(model)

    keep()
    return drawn


@cache
def sample_models(number=0):
    return draw_models(with_flows(models()), 50, number)
