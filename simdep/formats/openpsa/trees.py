"""From an Open-PSA file to the keys of a model."""

from collections.abc import Iterable

from simdep.formats.draft import Draft
from simdep.formats.foreign import Translation
from simdep.formats.openpsa.definitions import Definition, Definitions
from simdep.formats.openpsa.elements import read_elements
from simdep.formats.openpsa.expressions import Evaluator, Time, truth
from simdep.formats.openpsa.formulas import REFERENCES, Formulas
from simdep.model.errors import Findings, ModelError, Problem, quoted
from simdep.model.quantities import in_dependency_order

_HORIZON = "8760 h"


def draft_openpsa(text: str, file: str, warnings: Iterable[Problem] = ()) -> Draft:
    root = read_elements(text)
    definitions = Definitions(root)
    events = definitions.events
    out = Translation(file, events, warnings)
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
    evaluator = Evaluator(definitions)
    for parameter in _ordered(definitions.parameters, ("parameter",), "parameters", definitions)[0]:
        evaluator.parameters[parameter.name] = evaluator.value(parameter.element, parameter.home)
    findings = Findings()
    for event in definitions.events.values():
        with findings.at():
            if event.kind == "house-event":
                formulas.terms[event.name] = _state(event)
            elif event.kind == "basic-event":
                formulas.terms[event.name] = _add_basic_event(event, evaluator, out)
    findings.raise_any()
    if evaluator.first_deviate:
        out.warn("random deviates are taken at their mean.", evaluator.first_deviate)


def _state(house: Definition) -> bool:
    for child in house.element.arguments(0, 1):
        if child.tag != "constant":
            raise child.unread()
        return truth(child)
    return False


def _add_basic_event(event: Definition, evaluator: Evaluator, out: Translation) -> str:
    element = event.element
    value = evaluator.value(element, event.home)
    if isinstance(value, Time):
        raise element.fault(
            f"{quoted(event.name)} is a multiple of the mission time. Use <exponential>."
        )
    keys = value if isinstance(value, dict) else {"failed_at_start": value}
    label = {"description": element.label} if element.label else {}
    return out.add("components", out.names[event.name], label | keys, element.line)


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
        line = wanted[str(cycle.path[1])].element.line
        raise ModelError([Problem(cycle.message, line=line)]) from None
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
