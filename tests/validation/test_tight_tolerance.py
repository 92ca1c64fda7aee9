"""At a hundredth of the default tolerance every example with a verification passes, and its bands are honest."""

import pytest

from tunnelcheck import cross_check, load_case
from tunnelcheck.comparisons.registry import definition_of
from tunnelcheck.problems.files.examples import example_names


@pytest.mark.parametrize("example", [name for name in example_names() if name != "face-profile"])
def test_every_verification_agrees_and_lies_within_its_band(example):
    case = load_case(example)
    # fe-plastic stops at 5e-5, and its bands have tests of their own.
    methods = [each.name for each in definition_of(case.problem).methods if each.by_default(case)]
    check = cross_check(case, methods=[name for name in methods if name != "fe-plastic"], tolerance=1e-5)
    assert check.passed
    # Both sides solve one problem, so a gap beyond the sum of their estimates shows one of those to be too small.
    assert [each for each in check.verifications if each.max_error > each.band] == []
