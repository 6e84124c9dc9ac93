"""Small models whose answers are known, for the tests of the studies."""

from pathlib import Path

import simdep
from tests.support import model_of

SCENARIOS = Path(__file__).parents[2] / "scenarios"
SIMULATED = {"method": "simulate", "engine": "compiled", "seed": 1, "jobs": 1}

# Down for mttr / (mttf + mttr) of the long run.
SINGLE = model_of("""
    horizon: 1000 h
    parameters: {mttf: 100 h, mttr: 10 h, unused: 1}
    components: {unit: {mttf: $mttf, mttr: $mttr}}
    system: unit
""")


def scenario(name, **parameters):
    return simdep.load(SCENARIOS / f"{name}.yaml", parameters=parameters)


def errors_off(found, value):
    """Give how far a value lies from the middle of a 95% interval, in standard errors."""
    return abs((found.low + found.high) / 2 - value) / ((found.high - found.low) / 2 / 1.96)
