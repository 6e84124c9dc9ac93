"""What every solver gives for a measure."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Answer:
    """A value in ticks, the method that gave it, and a bound on its error if it is not exact."""

    value: float
    method: str
    error: float = 0.0
