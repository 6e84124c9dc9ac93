"""The rules of standby blocks."""

from fractions import Fraction

from simdep.model import Block, Takeover
from simdep.model.errors import ModelError, under
from simdep.plan.context import Context
from simdep.plan.distributions import finite_law
from simdep.plan.laws import Law
from simdep.plan.tables import Node, Standby

# Probabilities that were worked out in binary may miss 1 by a few last digits.
_SLACK = 1e-15


def lower_standby(block: Block, node: Node, number: int, lost: int, context: Context) -> Standby:
    """Lower what a block says itself; `level`, `starts` and `units` need the whole structure."""
    running = context.whole(block, "running", node.need)
    if running > len(node.members):
        raise ModelError(f"this is more than the {len(node.members)} members listed.", "running")
    if node.need > running:
        raise ModelError(
            f'the block would never be up: "need" is {node.need}. Raise this.', "running"
        )
    takeover = block.takeover or Takeover()
    with under("takeover"):
        fails, bumpless, outage = _outcomes(takeover, context)
        manual = finite_law(takeover, "manual", context)
    return Standby(
        node=number,
        lost=lost,
        level=0,
        running=running,
        fails=fails,
        bumpless=bumpless,
        outage=outage,
        manual=manual,
        failback=context.flag(block, "failback"),
        rotate=context.number(block, "rotate", None),
        starts=(),
        units=(),
    )


def _outcomes(takeover: Takeover, context: Context) -> tuple[float, float, Law | None]:
    outage = finite_law(takeover, "outage", context)
    fails = context.number(takeover, "fails")
    bumpless = context.number(takeover, "bumpless", 0.0 if outage else 1 - fails)
    remainder = 1 - Fraction(fails) - Fraction(bumpless)
    if remainder < -_SLACK:
        raise ModelError(
            f'"fails" and "bumpless" sum to {fails + bumpless:.15g}. Lower them to at most 1.'
        )
    if remainder <= _SLACK:
        return fails, 1 - fails, None
    if outage is None:
        raise ModelError(
            f'"fails" and "bumpless" leave {float(remainder):.6g} of takeovers unexplained. '
            'Add the "outage" that those cause, or make the two sum to 1.'
        )
    return fails, bumpless, outage
