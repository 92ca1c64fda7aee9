import pytest

from tunnelcheck.comparisons import grid_convergence
from tunnelcheck.problems import InputError


def test_example_of_celik_2008():
    """Celik et al. (2008), Table 1, first column, to the digits printed."""
    result = grid_convergence([6.063, 5.972, 5.863], cells=[18000, 8000, 4500], dimensions=2)
    assert result.status == "converging"
    assert result.order == pytest.approx(1.53, abs=0.005)
    assert result.extrapolated == pytest.approx(6.1685, abs=0.00005)
    assert result.gci == pytest.approx(0.0217, abs=0.00005)


@pytest.mark.parametrize("order", [0.5, 2, 6])
def test_power_law_on_uneven_grids_in_any_order_is_recovered(order):
    sizes = [0.3, 1.0, 0.2, 0.7]
    result = grid_convergence([4 - size**order for size in sizes], sizes=sizes)
    assert (result.order, result.extrapolated) == pytest.approx((order, 4), rel=1e-8)


@pytest.mark.parametrize("values", [[1, 1.1, 1.3], [1, 1.1, 0.9], [1, 1.1, 1.2], [1, 1, 1.1]])
def test_no_band_when_the_changes_do_not_shrink(values):
    result = grid_convergence(values, sizes=[4, 2, 1])
    assert (result.status, result.order, result.extrapolated, result.gci) == ("not converging", None, None, None)


def test_oscillation_claims_no_more_than_its_last_swing():
    result = grid_convergence([1.16, 0.96, 1.01], sizes=[4, 2, 1])
    assert (result.status, result.extrapolated) == ("oscillating", None)
    assert (result.order, result.gci) == pytest.approx((2, 1.25 * 0.05 / 1.01))


def test_round_off_has_no_order():
    assert grid_convergence([1e-17, -2e-17, 5e-17], sizes=[4, 2, 1], floor=1).status == "settled"


def test_two_grids_are_too_few():
    with pytest.raises(InputError, match="three or more"):
        grid_convergence([1, 2], sizes=[2, 1])
