"""Results in files: written as a run goes, read by any later release, and resumed."""

from simdep.estimate.stored.document import is_stored_result
from simdep.estimate.stored.figures import load_result

__all__ = ["is_stored_result", "load_result"]
