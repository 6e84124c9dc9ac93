"""An engine's log, which is all numbers, put into words."""

from simdep.engine.interface import Event, Floats
from simdep.engine.rules.books import Note
from simdep.engine.rules.elements import Purpose
from simdep.plan.tables import Kind, Plan, Unit


def describe_log(plan: Plan, log: Floats) -> list[Event]:
    events = []
    for time, *numbers in log.reshape(-1, 4).tolist():
        what, subject, detail = Note(int(numbers[0])), int(numbers[1]), int(numbers[2])
        # The line of the failure or the move already names the mode or the state.
        if what in (Note.DOWN, Note.UP) and plan.nodes[subject].kind in (Kind.MODE, Kind.STATE):
            continue
        name, particulars = _describe(plan, what, subject, detail)
        words = what.name.lower().replace("_", " ")
        if what <= Note.FAILS_HIDDEN and plan.units[subject].modes[detail].carries is not None:
            words = words.replace("fails", "fails partly")
        events.append(Event(time, name, words, particulars))
    return events


def _describe(plan: Plan, what: Note, subject: int, detail: int) -> tuple[str, str]:
    if Note.EMPTY <= what <= Note.RESTARTS:
        return plan.nodes[subject].name, ""
    if what is Note.CAPACITY_CHANGES and (profile := plan.units[subject].capacity_profile):
        return plan.units[subject].name, f"{profile.values[detail]:.10g}"
    if what is Note.PHASE_BEGINS:
        return plan.phases[subject].name, ""
    if subject < 0:
        return _describe_owner(plan, -1 - subject, Purpose(detail))
    if Note.CALLED <= what <= Note.ACCESS_ENDS:
        return plan.crews[subject].name, ""
    if what is Note.FIRES and (net := plan.units[subject].net):
        return plan.units[subject].name, net.transitions[detail].name
    if what <= Note.MOVES or what is Note.TRAVELS:
        return plan.units[subject].name, _describe_unit(plan, plan.units[subject], what, detail)
    if what <= Note.UP:
        return plan.nodes[subject].name, ""
    if what <= Note.LEAVES_SERVICE:
        return plan.nodes[detail].name, plan.nodes[subject].name
    if what is Note.SHOCK:
        return plan.common_causes[subject].name, ""
    if what <= Note.SHIFT_ENDS:
        return plan.crews[subject].name, ""
    return plan.stocks[subject].name, str(detail)


def _describe_owner(plan: Plan, owner: int, purpose: Purpose) -> tuple[str, str]:
    if purpose is Purpose.BERTH:
        return plan.nodes[plan.berths[owner].node].name, "berth"
    rows = plan.shutdowns if purpose is Purpose.SHUTDOWN else plan.stocks
    return rows[owner].name, purpose.name.lower()


def _describe_unit(plan: Plan, unit: Unit, what: Note, detail: int) -> str:
    if what is Note.WAITS_FOR_PART:
        return plan.stocks[detail].name
    if unit.machine is not None and what is Note.MOVES:
        return unit.machine.states[detail]
    if what <= Note.FOUND:
        return unit.modes[detail].name
    return name_job(unit, detail)


def name_job(unit: Unit, detail: int) -> str:
    """Name a job, given as `rules.basics.job_detail` numbers it."""
    if unit.machine is not None:
        move = unit.machine.transitions[-2 - detail]
        return f"{unit.machine.states[move.source]} to {unit.machine.states[move.target]}"
    if detail < 0:
        return (
            "repair"
            if detail == -1
            else f"repair of {unit.modes[-2 - detail].name or 'partial failure'}"
        )
    preventive = unit.tasks[detail].preventive
    alike = [i for i, task in enumerate(unit.tasks) if task.preventive == preventive]
    kind = "preventive" if preventive else "inspection"
    return kind if len(alike) == 1 else f"{kind} {alike.index(detail) + 1}"
