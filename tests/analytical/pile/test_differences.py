"""The finite differences for one pile, and the springs that they stand on."""

import math
from dataclasses import replace

import numpy as np
import pytest

from tunnelcheck.analytical.pile.differences import solve_on_grid
from tunnelcheck.analytical.pile.foundations import springs_of
from tunnelcheck.problems import load_case
from tunnelcheck.problems.pile.model import GroundAtPile, SpringPile, Springs
from tunnelcheck.problems.pile.parts import PileFoundation
from tunnelcheck.problems.pile.problem import PileStations

CASE = load_case("pile-single")
PILE = CASE.placed_piles()[0]
EI, LENGTH, K, T = PILE.bending_stiffness, PILE.length, 12800.0, 40000.0
WAVE = 3 * math.pi / LENGTH


def sine(x, nu=0):
    return 0.01 * (WAVE * np.cos(WAVE * x) if nu else np.sin(WAVE * x))


def solve(count, end_shear="total", **keys):
    model = SpringPile(
        replace(PILE, **keys), GroundAtPile(sine, 2.0), np.array([0, LENGTH]), (Springs(K, T),), end_shear
    )
    return solve_on_grid(model, sine, np.array([count]))


@pytest.mark.parametrize("end_shear", ["total", "beam"])
def test_it_is_the_five_point_scheme_with_ghost_nodes(end_shear):
    count = 25
    h = LENGTH / count
    t, k = T * h**2 / EI, K * h**4 / EI
    free = sine(h * np.arange(-2, count + 3))
    for ghost, inside, depth, outward in ((1, 3, 0.0, -1), (-2, -4, LENGTH, 1)):
        free[ghost] = free[inside] + outward * 2 * h * sine(depth, 1)  # the ends take the field's own slope
    matrix, known = np.zeros((count + 5, count + 5)), np.zeros(count + 5)
    for i in range(2, count + 3):
        matrix[i, i - 2 : i + 3] = 1, -4 - t, 6 + 2 * t + k, -4 - t, 1
        known[i] = k * free[i] - t * (free[i - 1] - 2 * free[i] + free[i + 1])
    layer = t if end_shear == "total" else 0.0
    for row, i in ((0, 2), (count + 3, count + 2)):
        matrix[row, i - 1 : i + 2] = 1, -2, 1
        matrix[row + 1, i - 2 : i + 3] = -1, 2 + layer, 0, -2 - layer, 1
        known[row + 1] = -layer * (free[i + 1] - free[i - 1])
    assert solve(count, end_shear).deflection == pytest.approx(np.linalg.solve(matrix, known)[2:-2], abs=1e-13)


def errors_in_a_sine(count):
    """Of a pinned pile, at stations off the grid."""
    depths = np.sort(np.random.default_rng(1).uniform(0, LENGTH, 200))
    columns = solve(count, head="pinned", toe="pinned").columns(PileStations("any", "depth", depths, pile=PILE))
    share = (K + T * WAVE**2) / (EI * WAVE**4 + K + T * WAVE**2)
    exact = {"deflection": share * sine(depths)}
    exact |= {"moment": EI * WAVE**2 * exact["deflection"], "shear": EI * WAVE**2 * share * sine(depths, 1)}
    return np.array([np.abs(columns[name] - column).max() / np.abs(column).max() for name, column in exact.items()])


def test_it_stays_second_order_on_grids_where_the_five_point_form_has_lost_its_digits():
    assert errors_in_a_sine(100) / errors_in_a_sine(200) == pytest.approx([4, 4, 4], rel=0.02)
    assert errors_in_a_sine(200) / errors_in_a_sine(51200) == pytest.approx([256**2] * 3, rel=0.05)


def test_the_layer_s_decay_is_continuous_and_matches_its_integrals():
    def springs(decay):
        found = springs_of("vlasov-layer", PILE, CASE.soil, PileFoundation(decay=decay))
        return np.array([found.modulus, found.shear_layer])

    assert springs(0.00999999) == pytest.approx(springs(0.01000001), rel=1e-8)
    y = np.linspace(0, 1, 20001)
    shape, slope = np.sinh(2 * (1 - y)) / np.sinh(2), 2 * np.cosh(2 * (1 - y)) / np.sinh(2)
    assert springs(2) / springs(0) == pytest.approx(
        [np.trapezoid(slope**2, y), 3 * np.trapezoid(shape**2, y)], rel=1e-7
    )
