"""`python -m docs.capability_table`: write the page of which method handles which feature."""

from pathlib import Path

from docs.key_tables import markdown_table
from simdep.plan.capabilities import STANCES, Consumer, Stance
from simdep.plan.features import Feature

PAGE = Path(__file__).parent / "reference" / "capabilities.md"

# Each method, with the consumers that it rests on.
_METHODS = {
    "[Exact formula](../background/exact.md)": (Consumer.PARTS, Consumer.FORMULAS),
    "[Exact chain](../background/chains.md)": (Consumer.CHAIN,),
    "Numerical": (Consumer.NUMERICAL,),
    "[Cut sets](../background/exact.md#cut-sets-and-path-sets)": (Consumer.CUT_SETS,),
    "[Rare events](../background/rare-events.md)": (Consumer.RARE_EVENTS,),
    "[PRISM](../background/chains.md#export-to-prism)": (Consumer.CHAIN, Consumer.PRISM),
}
_INTRODUCTION = """\
# Which method takes which feature

<!-- Written by: python -m docs.capability_table -->

Simulation takes every feature, on both engines. The other methods take those below, within their
limits of size, and decline the rest by name. "Numerical" is `simdep solve --approximate`.

"Some" means that it depends on the distributions, the other features or the measure. A refusal or
a warning then gives the reason, and a list of cut sets notes what it simplifies. A single buffer
has an exact method of its own, the [fluid queue](../background/exact.md#buffers).

"""


def _weakest(feature: Feature, consumers: tuple[Consumer, ...]) -> str:
    stances = (STANCES[feature][consumer] for consumer in consumers)
    return max(stances, key=list(Stance).index).value


def page() -> str:
    rows = [("A model with", *_METHODS)]
    for feature in Feature:
        rows.append((feature.words, *(_weakest(feature, each) for each in _METHODS.values())))
    return _INTRODUCTION + markdown_table(rows)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
