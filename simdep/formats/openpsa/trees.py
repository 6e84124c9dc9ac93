"""From an Open-PSA file to the keys of a model."""

import contextlib
from collections.abc import Iterable

from simdep.formats.draft import Draft
from simdep.formats.foreign import Translation, fault
from simdep.formats.openpsa.common_causes import add_group
from simdep.formats.openpsa.definitions import Definition, Definitions
from simdep.formats.openpsa.events import add_event
from simdep.formats.openpsa.expressions import Evaluator, truth
from simdep.formats.openpsa.formulas import REFERENCES, Formulas
from simdep.formats.openpsa.includes import Includes
from simdep.model.errors import Findings, ModelError, Problem, quoted
from simdep.model.quantities import in_dependency_order

_HORIZON = "8760 h"
_MOST_HISTOGRAMS_NOTED = 10


def draft_openpsa(text: str, file: str, warnings: Iterable[Problem] = ()) -> Draft:
    includes = Includes(text, file)
    root = includes.root
    definitions = Definitions(root)
    events = definitions.events
    out = Translation(file, events, [*warnings, *includes.warnings])
    out.included |= {("include", number): name for number, name in enumerate(includes.files)}
    formulas = Formulas(out, definitions.find)
    _add_events(definitions, formulas, out)
    gates = {name: event for name, event in events.items() if event.kind == "gate"}
    order, used = _ordered(gates, REFERENCES, "gates", definitions)
    findings = Findings()
    for gate in order:
        formulas.terms[gate.name] = out.names[gate.name]  # for its parents, should it fail
        with findings.at():
            formulas.add_gate(gate)
    findings.raise_any()
    tops = [out.names[name] for name in gates if name not in used]
    keys = {"description": root.label} if root.label else {}
    return out.draft(horizon=_HORIZON, **keys, **_system(tops, out))


def _add_events(definitions: Definitions, formulas: Formulas, out: Translation) -> None:
    evaluator = _evaluator(definitions, bins_are_weights=False)
    if _exceeds_one(evaluator) and evaluator.histograms:
        evaluator = _evaluator(definitions, bins_are_weights=True)
    findings = Findings()
    for event in definitions.events.values():
        name, element = out.names[event.name], event.element
        with findings.at():
            if element.tag == "define-basic-event":
                add_event(name, evaluator.value(element, event.home), element, out)
            formulas.terms[event.name] = _state(event) if event.kind == "house-event" else name
    for group in definitions.groups:
        with findings.at():
            add_group(group, evaluator, out)
    findings.raise_any()
    if evaluator.first_deviate:
        out.warn("random deviates are taken at their mean.", *evaluator.first_deviate.place)
    taken = (
        "SCRAM's is taken, since the standard's makes a probability exceed 1."
        if evaluator.bins_are_weights
        else "The standard's is taken. For SCRAM's, write that number in its place."
    )
    for place, difference in list(evaluator.histograms.items())[:_MOST_HISTOGRAMS_NOTED]:
        out.warn(f"{difference} {taken}", *place)


def _evaluator(definitions: Definitions, *, bins_are_weights: bool) -> Evaluator:
    evaluator = Evaluator(definitions, bins_are_weights=bins_are_weights)
    for parameter in _ordered(definitions.parameters, ("parameter",), "parameters", definitions)[0]:
        evaluator.parameters[parameter.name] = evaluator.value(parameter.element, parameter.home)
    return evaluator


def _exceeds_one(evaluator: Evaluator) -> bool:
    """Say whether the probability of some basic event does."""
    for event in evaluator.definitions.events.values():
        with contextlib.suppress(ModelError):  # which is reported when the event is added
            if event.element.tag == "define-basic-event":
                value = evaluator.value(event.element, event.home)
                if isinstance(value, float) and value > 1:
                    return True
    return False


def _state(house: Definition) -> bool:
    for child in house.element.arguments(0, 1):
        if child.tag != "constant":
            raise child.unread()
        return truth(child)
    return False


def _ordered(
    wanted: dict[str, Definition], tags: tuple[str, ...], kind: str, definitions: Definitions
) -> tuple[list[Definition], set[str]]:
    """Put definitions after those that they refer to, and name all that are referred to."""
    findings = Findings()
    uses = {}
    for name, definition in wanted.items():
        with findings.at():
            uses[name] = [used for used in definitions.uses(definition, tags) if used in wanted]
    findings.raise_any()
    try:
        order = in_dependency_order(uses, kind)
    except ModelError as error:
        (cycle,) = error.problems
        raise fault(cycle.message, *wanted[str(cycle.path[1])].element.place) from None
    return [wanted[name] for name in order], {name for used in uses.values() for name in used}


def _system(tops: list[str], out: Translation) -> dict[str, object]:
    if not tops:
        raise ModelError("there is no gate, and so no top event. Add a <define-gate>.")
    if len(tops) == 1:
        return {"system": tops[0]}
    others = ", ".join(map(quoted, tops[1:10])) + (", ..." if len(tops) > 10 else "")
    out.warn(
        f'there are {len(tops):,} top gates. Unless "--set top=NAME" chooses another ({others}), '
        f'the system is "{tops[0]}".'
    )
    return {"parameters": {"top": tops[0]}, "system": "$top"}
