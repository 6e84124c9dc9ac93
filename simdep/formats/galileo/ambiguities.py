"""Warnings of the places in a dynamic fault tree that other tools may read otherwise."""

from collections import Counter
from collections.abc import Iterator

from simdep.formats.galileo.syntax import (
    DEPENDENCIES,
    EVENT,
    EXCLUSIVE,
    PRIORITIES,
    RESTRICTIONS,
    SPARES,
    VOTE,
    WITHOUT_OUTPUT,
    Element,
)
from simdep.formats.galileo.tree import Tree
from simdep.model.errors import Problem, quoted

_MOST_NAMED = 5


def ambiguities(tree: Tree) -> Iterator[Problem]:
    for find in (_dormancies, _repair, _races, _ties, _barred_lives, _remains_of_spares):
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
    if tree.has_repair and (dynamic := tree.of([*SPARES, *PRIORITIES, *WITHOUT_OUTPUT])):
        yield Problem(
            "tools differ on repair beneath dynamic gates. Here a repaired event waits as a spare, "
            "pand and por go by the latest failures, a restriction bars no repair, and a "
            "dependency acts only as its trigger fails.",
            line=dynamic[0].line,
        )


def _races(tree: Tree) -> Iterator[Problem]:
    """Find a trigger that fails several events whose order may decide the outcome."""
    claims = Counter(name for gate in tree.of(SPARES) for name in gate.children)
    rivals = [gate for gate in tree.of(SPARES) if any(claims[name] > 1 for name in gate.children)]
    ordered = tree.of([*PRIORITIES, "mutex"])
    sensitive = tree.beneath({gate.name: gate for gate in (*rivals, *ordered)})
    racing: dict[str, set[str]] = {}
    for dependency in tree.of(DEPENDENCIES):
        trigger, *fails = dependency.children
        racing.setdefault(trigger, set()).update(name for name in fails if name in sensitive)
        if len(racing[trigger]) > 1:
            yield Problem(
                f"the events that {quoted(trigger)} triggers fail in their listed order, which may "
                "matter to a pand, a por, a mutex or a shared spare. Other tools leave it open.",
                line=dependency.line,
            )
            return


def _ties(tree: Tree) -> Iterator[Problem]:
    """Find a gate or a mutex whose inputs can fail at the same moment, where tools differ."""
    at_start = {event.name for event in tree.of([EVENT]) if float(event.values.get("prob", 0))}
    gates = tree.of([*PRIORITIES, "mutex"])
    for gate in (gate for gate in gates if at_start or gate.kind.endswith(EXCLUSIVE)):
        inputs = [tree.beneath({name: gate}) for name in tree.inputs(gate)]
        if sum(not at_start.isdisjoint(each) for each in inputs) > 1:
            rule = "in listed order" if gate.kind == "mutex" else "together"
            note = f'by "prob". Here they do so {rule}, where Storm leaves the order open'
        elif gate.kind.endswith(EXCLUSIVE) and sum(map(len, inputs)) > len(set().union(*inputs)):
            note = "at once. Here that is out of order, where Storm analyses the gate as inclusive"
        else:
            continue
        yield Problem(f"several inputs of {quoted(gate.name)} can fail {note}.", line=gate.line)
        return


def _barred_lives(tree: Tree) -> Iterator[Problem]:
    held = {
        name: each
        for each in tree.of(RESTRICTIONS)
        for name in tree.inputs(each)[each.kind == "seq" :]
    }
    for name in tree.beneath(held):
        values = tree.elements[name].values
        if float(values.get("phases", 1)) != 1 or values.keys() & {"shape", "mean"}:
            yield Problem(
                f"{quoted(name)} does not age while a restriction bars its failure. Its life is "
                "not exponential, so a tool that lets it age gives another answer.",
                line=tree.elements[name].line,
            )
            return


def _remains_of_spares(tree: Tree) -> Iterator[Problem]:
    """Find a part of a spare that can outlive it, and that something else depends on."""
    waiting = [tree.elements[name] for name in tree.waiting]
    partial = (
        gate for gate in waiting if gate.kind.startswith(("or", "por")) or VOTE.fullmatch(gate.kind)
    )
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
