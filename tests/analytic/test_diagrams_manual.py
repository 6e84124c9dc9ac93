import doctest
from pathlib import Path


def test_the_examples_of_lifetimes_renewal_and_diagrams_run():
    page = Path(__file__).parents[2] / "docs" / "analytic-structure.md"
    failed, attempted = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert (failed, attempted > 0) == (0, True)
