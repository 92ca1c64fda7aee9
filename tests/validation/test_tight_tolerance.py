"""At a hundredth of the default tolerance every example with a verification passes, and its bands are honest."""

import pytest

from tunnelcheck.comparisons import cross_check
from tunnelcheck.problems.files.examples import example_names


@pytest.mark.parametrize("example", [name for name in example_names() if name != "face-profile"])
def test_every_verification_agrees_and_lies_within_its_band(example):
    check = cross_check(example, tolerance=1e-5)
    assert check.passed
    # Both sides solve one problem, so a gap beyond the sum of their estimates shows one of those to be too small.
    assert [each for each in check.verifications if each.max_error > each.band] == []
