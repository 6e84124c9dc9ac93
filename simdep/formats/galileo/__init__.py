"""Dynamic fault trees in the Galileo format, read as Storm reads them."""

from simdep.formats.galileo.translating import draft_galileo

__all__ = ["draft_galileo"]
