"""Fault trees in the Open-PSA Model Exchange Format."""

from simdep.formats.openpsa.trees import draft_openpsa

__all__ = ["draft_openpsa"]
