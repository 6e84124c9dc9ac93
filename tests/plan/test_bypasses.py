import pytest

from tests.support import plan_of

TEST = "duration: 4 h, offline: true"


@pytest.mark.parametrize(
    ("first", "second", "warns"),
    [
        (f"every: 1 y, {TEST}", f"every: 1 y, {TEST}", True),
        (f"every: 1 y, {TEST}", f"every: 6 mo, {TEST}", True),
        (f"every: 1 y, {TEST}", f"every: 1 y, first: 6 mo, {TEST}", False),
        (f"every: 1 y, {TEST}", "every: 1 y, duration: 4 h", False),
        (f"every: 1 y, crew: one, {TEST}", f"every: 1 y, crew: one, {TEST}", False),
    ],
)
def test_redundant_channels_that_are_bypassed_together_are_warned_of(first, second, warns):
    plan = plan_of(f"""
        crews: {{one: {{size: 1}}}}
        components:
          a: {{mttf: 9 y, inspection: {{{first}}}}}
          b: {{mttf: 9 y, inspection: {{{second}}}}}
          c: {{mttf: 9 y}}
        blocks: {{leg: {{series: [b, c]}}, pair: {{parallel: [a, leg]}}}}
        system: pair
    """)
    assert any('"pair" offline together' in warning for warning in plan.warnings) == warns
