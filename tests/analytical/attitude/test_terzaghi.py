"""The base pressure is shared, so no verdict checks it. These tests do."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from tunnelcheck.analytical.attitude.terzaghi import base_pressure
from tunnelcheck.problems import load_case

SAND = load_case("attitude-sand")
SOIL = SAND.soil.to_case()
CROWN, SPRINGLINE, INVERT = np.array([90.0]), np.array([0.0]), np.array([270.0])


def test_it_satisfies_the_equilibrium_of_a_slice_of_the_column():
    layers = [
        SOIL | {"thickness": 12, "unit_weight": 17, "saturated_unit_weight": 19, "cohesion": 15, "friction_angle": 0},
        SOIL | {"thickness": 20, "unit_weight": 18, "cohesion": 40, "friction_angle": 20},
        SOIL | {"unit_weight": 21, "cohesion": 0, "friction_angle": 30},
    ]
    site = {"surcharge": 35, "water_table_depth": 5}
    base = base_pressure(SAND.with_values({"layers": layers, "site": site, "terzaghi.arching_coefficient": 0.8}))
    half_width = 7.75 * math.sqrt(3)  # cot 30 degrees

    def gradient(depth, stress, weight, cohesion, friction):
        return weight - (cohesion + 0.8 * stress * math.tan(math.radians(friction))) / half_width

    stress = [35.0]
    for span, *soil in [((0, 5), 17, 15, 0), ((5, 12), 9, 15, 0), ((12, 32), 8, 40, 20), ((32, 46.5), 11, 0, 30)]:
        stress = solve_ivp(gradient, span, stress, args=soil, rtol=1e-11, atol=1e-11).y[:, -1]
    assert base.effective(CROWN) == pytest.approx(stress, rel=1e-9)
    assert base.effective(SPRINGLINE) == pytest.approx((stress + 11 * 7.75) / 3, rel=1e-9)
    assert base.water(np.r_[CROWN, INVERT]) == pytest.approx([415, 570])


def test_ground_without_strength_weighs_like_a_liquid():
    base = base_pressure(SAND.with_values({"soil.cohesion": 0, "soil.friction_angle": 0}))
    assert base.effective(np.r_[CROWN, SPRINGLINE]) == pytest.approx([20.4 * 46.5, 20.4 * 54.25])


def test_standing_water_adds_no_effective_pressure():
    at_surface, river = (base_pressure(SAND.with_values({"site.water_table_depth": depth})) for depth in (0, -20))
    assert river.crown == at_surface.crown
    assert river.water(CROWN) - at_surface.water(CROWN) == pytest.approx(200)


def test_a_water_table_beside_the_tunnel_lightens_only_the_ground_below_it():
    dry, wet = base_pressure(SAND), base_pressure(SAND.with_values({"site.water_table_depth": 50.25}))
    assert wet.crown == dry.crown
    assert dry.effective(SPRINGLINE) - wet.effective(SPRINGLINE) == pytest.approx(dry.lateral_coefficient * 40)
    assert wet.water(np.r_[CROWN, SPRINGLINE]) == pytest.approx([0, 40])


@pytest.mark.parametrize(("choice", "coefficient"), [("active", 1 / 3), ("at-rest", 0.5), (0.7, 0.7)])
def test_the_lateral_coefficient(choice, coefficient):
    base = base_pressure(SAND.with_values({"soil.friction_angle": 30, "terzaghi.lateral_coefficient": choice}))
    assert base.effective(SPRINGLINE) == pytest.approx(coefficient * (base.crown + 20.4 * 7.75))


def test_a_layer_that_carries_itself_passes_on_no_tension():
    crust = base_pressure(SAND.with_values({"layers": [SOIL | {"thickness": 20, "cohesion": 900}, SOIL]}))
    bare = base_pressure(SAND.with_values({"tunnel.cover": 26.5}))
    assert (crust.clipped, bare.clipped) == (True, False)
    assert crust.crown == pytest.approx(bare.crown, rel=1e-14)
