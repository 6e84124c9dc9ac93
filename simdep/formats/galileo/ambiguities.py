"""Warnings of the places in a dynamic fault tree that other tools may read otherwise."""

from collections import Counter
from collections.abc import Iterator

from simdep.formats.galileo.syntax import DEPENDENCIES, EVENT, GATES, SPARES, VOTE, Element
from simdep.formats.galileo.tree import Tree
from simdep.model.errors import Problem, quoted

_ORDERED = [kind for kind, key in GATES.items() if key == "fails_in_order"]
_MOST_NAMED = 5


def ambiguities(tree: Tree) -> Iterator[Problem]:
    for find in (_dormancies, _repair, _races, _remains_of_spares):
        yield from find(tree)


def _dormancies(tree: Tree) -> Iterator[Problem]:
    found: dict[str, list[Element]] = {}
    for event in tree.of([EVENT]):
        if (gate := tree.waiting.get(event.name)) and (note := _dormancy_note(event, gate)):
            found.setdefault(note, []).append(event)
    for note, events in found.items():
        names = ", ".join(quoted(event.name) for event in events[:_MOST_NAMED])
        more = f" and {len(events) - _MOST_NAMED:,} more" if len(events) > _MOST_NAMED else ""
        yield Problem(f"{note}: {names}{more}.", line=events[0].line)


def _dormancy_note(event: Element, gate: Element) -> str:
    given = event.values.get("dorm")
    if "prob" in event.values:
        return '"dorm" has no effect on "prob"' if given and float(given) != 1 else ""
    if given is None:
        return '"dorm" is missing, and is taken as 1 (hot), where DFTCalc takes 0'
    differs = SPARES[gate.kind] not in (None, float(given))
    return f'"dorm" counts, and not the gate\'s "{gate.kind}"' if differs else ""


def _repair(tree: Tree) -> Iterator[Problem]:
    if tree.has_repair and (dynamic := tree.of([*SPARES, *_ORDERED, *DEPENDENCIES])):
        yield Problem(
            "tools differ on repair beneath dynamic gates. Here a repaired event waits as a spare, "
            "pand goes by the latest failures, and a dependency acts only as its trigger fails.",
            line=dynamic[0].line,
        )


def _races(tree: Tree) -> Iterator[Problem]:
    """Find a trigger that fails several events whose order may decide the outcome."""
    claims = Counter(name for gate in tree.of(SPARES) for name in gate.children)
    rivals = [gate for gate in tree.of(SPARES) if any(claims[name] > 1 for name in gate.children)]
    sensitive = tree.beneath({gate.name: gate for gate in (*rivals, *tree.of(_ORDERED))})
    racing: dict[str, set[str]] = {}
    for dependency in tree.of(DEPENDENCIES):
        trigger, *fails = dependency.children
        racing.setdefault(trigger, set()).update(name for name in fails if name in sensitive)
        if len(racing[trigger]) > 1:
            yield Problem(
                f"the events that {quoted(trigger)} triggers fail in their listed order, which may "
                "matter to a pand or a shared spare. Other tools leave that order open.",
                line=dependency.line,
            )
            return


def _remains_of_spares(tree: Tree) -> Iterator[Problem]:
    """Find a part of a spare that can outlive it, and that something else depends on."""
    waiting = [tree.elements[name] for name in tree.waiting]
    partial = (gate for gate in waiting if gate.kind == "or" or VOTE.fullmatch(gate.kind))
    outliving = tree.beneath({name: gate for gate in partial for name in tree.inputs(gate)})
    uses = Counter(
        name
        for user in tree.elements.values()
        for name in set(user.children[:1] if user.kind in DEPENDENCIES else user.children)
    )
    slowed = (e for e in waiting if e.name in outliving and float(e.values.get("dorm", 1)) != 1)
    shared = [name for name in outliving if uses[name] > 1 and name in tree.waiting]
    if shared and any(slowed):
        gate = outliving[shared[0]]
        yield Problem(
            f"{quoted(shared[0])} is used elsewhere too, and may outlive the spare that holds "
            f'{quoted(gate.name)}. What is left of a failed spare ages by its "dorm" here, where '
            "Storm keeps it in service.",
            line=gate.line,
        )
