"""Tickets waiting in line, as linked lists."""

from simdep.engine.compiled.agenda import Line, Ticket
from simdep.engine.rules.records import hot


@hot
def insert(line: Line, ticket: Ticket, ahead: Ticket | None) -> None:
    """Put a ticket just behind another, or first."""
    behind = line.first if ahead is None else ahead.behind
    ticket.ahead = ahead
    ticket.behind = behind
    if ahead is None:
        line.first = ticket
    else:
        ahead.behind = ticket
    if behind is None:
        line.last = ticket
    else:
        behind.ahead = ticket


@hot
def remove(line: Line, ticket: Ticket) -> None:
    ahead, behind = ticket.ahead, ticket.behind
    if ahead is None:
        line.first = behind
    else:
        ahead.behind = behind
    if behind is None:
        line.last = ahead
    else:
        behind.ahead = ahead


@hot
def insert_by_urgency(line: Line, ticket: Ticket) -> None:
    ahead = line.last
    while ahead is not None and goes_before(ticket, ahead):
        ahead = ahead.ahead
    insert(line, ticket, ahead)


@hot
def goes_before(ticket: Ticket, other: Ticket) -> bool:
    if ticket.priority != other.priority:
        return ticket.priority < other.priority
    if ticket.joined != other.joined:
        return ticket.joined < other.joined
    return ticket.unit.index < other.unit.index


def least_urgent(line: Line) -> Ticket | None:
    """Find the job in hand that is the first to be interrupted."""
    found = ticket = line.first
    while found is not None and ticket is not None:
        if ticket.priority == found.priority and ticket.began != found.began:
            if ticket.began > found.began:
                found = ticket
        elif goes_before(found, ticket):
            found = ticket
        ticket = ticket.behind
    return found
