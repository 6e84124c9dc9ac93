"""Queues of jobs, as linked lists, and the order in which they are served."""

from simdep.engine.rules.records import hot
from simdep.engine.rules.state import Job, Queue


@hot
def insert(queue: Queue, job: Job, ahead: Job | None) -> None:
    """Put a job just behind another, or first."""
    behind = queue.first if ahead is None else ahead.behind
    job.ahead = ahead
    job.behind = behind
    if ahead is None:
        queue.first = job
    else:
        ahead.behind = job
    if behind is None:
        queue.last = job
    else:
        behind.ahead = job


@hot
def remove(queue: Queue, job: Job) -> None:
    ahead, behind = job.ahead, job.behind
    if ahead is None:
        queue.first = behind
    else:
        ahead.behind = behind
    if behind is None:
        queue.last = ahead
    else:
        behind.ahead = ahead


@hot
def insert_by_urgency(queue: Queue, job: Job) -> None:
    ahead = queue.last
    while ahead is not None and goes_before(job, ahead):
        ahead = ahead.ahead
    insert(queue, job, ahead)


@hot
def goes_before(job: Job, other: Job) -> bool:
    if job.priority != other.priority:
        return job.priority < other.priority
    if job.joined != other.joined:
        return job.joined < other.joined
    unit, others = job.unit, other.unit
    if unit is not None and others is not None and unit is not others:
        return unit.index < others.index
    return job.index < other.index


def least_urgent(queue: Queue) -> Job | None:
    """Find the job in hand that is the first to be interrupted."""
    found = job = queue.first
    while found is not None and job is not None:
        if yields_before(job, found):
            found = job
        job = job.behind
    return found


def yields_before(job: Job, other: Job) -> bool:
    if job.priority == other.priority and job.began != other.began:
        return job.began > other.began
    return goes_before(other, job)
