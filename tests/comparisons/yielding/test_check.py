"""The yield check of elastic results."""

import math
import re

import pytest

from tunnelcheck import cross_check, load_case


def findings(example, method, changes=None):
    return " ".join(cross_check(load_case(example).with_values(changes or {}), methods=method).findings)


def test_a_deep_hole_exceeds_its_strength_out_to_kirschs_radius():
    # The shear stress 300/r² kPa is above the cohesion of 100 kPa out to r² = 3.
    area, ratio = re.search(r"over ([\d.]+) m², and is up to ([\d.]+)", findings("plastic-hole", "thick-ring")).groups()
    assert (float(area), float(ratio)) == pytest.approx((2 * math.pi, 3), rel=0.01)


def test_strong_ground_does_not_yield():
    assert "Nothing yields: the elastic stress by series is at most 60 %" in findings(
        "plastic-hole", "series", {"soil.cohesion": 500}
    )


def test_a_bare_wall_is_not_in_tension_but_a_crown_under_a_low_k0_is():
    changes = {"soil.cohesion": 2000, "soil.tensile_strength": 0, "tunnels.1.support_pressure": 0}
    assert "Nothing yields" in findings("plastic-hole", "series", changes)
    assert "The ground yields" in findings("plastic-hole", "series", changes | {"soil.k0": 0.2})


def test_the_stress_along_the_tunnel_counts():
    # At a Poisson's ratio of 0 it stays at 200 kPa, below both stresses in the plane at the springline: 300 and 700.
    changes = {"soil.poissons_ratio": 0, "soil.k0": 0.5, "soil.cohesion": 300, "tunnels.1.support_pressure": 300}
    assert "at most 83 %" in findings("plastic-hole", "thick-ring", changes)


def test_the_prescribed_wall_of_the_twin_tunnels_pulls_on_the_crown():
    text = findings("twin-tunnels", "series", {"soil.unit_weight": 18, "soil.k0": 1})
    pull, angle = re.search(r"pulls on the ground, with up to (\d+) kPa at (\d+)°", text).groups()
    assert (float(pull), float(angle)) == (pytest.approx(358, rel=0.01), pytest.approx(90, abs=5))
    assert "yields" not in text
    assert "The ground yields" in findings("twin-tunnels-clay", "series")


def test_a_case_without_a_weight_or_a_strength_has_no_check():
    assert not re.search("yield|pulls", findings("twin-tunnels", "series") + findings("lined-tunnel", "thick-ring"))


@pytest.mark.slow
@pytest.mark.parametrize(("offset", "outcome"), [(0.05, "Nothing yields"), (0.6, "The ground yields")])
def test_sand_takes_a_shields_usual_offset_but_not_a_large_one(offset, outcome):
    assert outcome in findings("attitude-sand", "fe-box", {"offset.size": offset})
