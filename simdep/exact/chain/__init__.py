"""The Markov chain of a plan, built from a statement of the rules that owes the engines nothing.

`scope` finds what an answer depends on. `events` applies the rules (`units`, `work`, `standby`,
`structure`) to one `state` for one `instant`. `explore` gathers the reachable states, which
`symmetry` and `lumping` keep few, and `evolution` follows the chain through time.
"""

from simdep.exact.chain.explore import LIMIT
from simdep.exact.chain.solver import ChainSolver, Course, LongRun

__all__ = ["LIMIT", "ChainSolver", "Course", "LongRun"]
