import numpy as np
import pytest

from tunnelcheck import load_case
from tunnelcheck.problems import InputError
from tunnelcheck.problems.building.damage import damage_category
from tunnelcheck.problems.building.sampling import WallState, sample_wall
from tunnelcheck.problems.building.zones import GroundUnderWall

WALL = load_case("wall-over-tunnel")


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"wall.to": 10}, "has no length"),
        ({"wall.to": 5}, "has no length"),
        ({"wall.from": -5, "wall.foundation_depth": 18}, "cuts tunnel 1"),
        ({"wall.from": -5, "wall.foundation_depth": 30}, "cuts tunnel 1"),
        ({"wall.youngs_modulus": 1e6}, "needs thickness and spacing too"),
        ({"wall.youngs_modulus": 1e6, "wall.thickness": 2, "wall.spacing": 1}, "at most the spacing"),
        ({"tunnels": []}, "nothing moves the wall"),
        ({"rigid_base_depth": 22}, "deepest invert"),
        ({"rigid_base_depth": 24, "wall.foundation_depth": 24}, "clear above rigid_base_depth"),
        ({"free_field": {"x": [12, 30], "settlement": [0, 0.01]}}, "does not cover the wall"),
        ({"free_field": {"x": [10, 30], "horizontal": [0, 0.01]}}, "needs settlement"),
        ({"profiles": [{"name": "line", "stations": [9]}]}, "not on the wall"),
        ({"profiles": [{"name": "line", "height": 6, "stations": [12]}]}, "above the wall"),
        ({"profiles": [{"name": "top", "height": 2, "stations": [12]}]}, "rename this one"),
    ],
)
def test_bad_input_is_refused_with_its_cause(changes, cause):
    with pytest.raises(InputError, match=cause):
        WALL.with_values(changes)


def test_a_strain_on_a_limit_takes_the_higher_category():
    strains = (-1e-3, 4.99e-4, 5e-4, 7.5e-4, 1.49e-3, 1.5e-3, 3e-3, 1.0)
    assert [damage_category(strain) for strain in strains] == [0, 0, 1, 2, 2, 3, 4, 4]


def test_the_search_finds_the_higher_of_two_summits_and_leaves_out_the_corners():
    def response(offset, height):
        def hill(x, y):
            return np.exp(-((offset - x) ** 2 + (height - y) ** 2) / 4)

        # The lower summit lies on a point of the search grid, and the higher one between points.
        strain = 0.999 * hill(0, 2.5) + hill(6.87, 3.11) + 9 * (np.hypot(offset + 10, height) < 1.24)
        return WallState(0 * strain, 0 * strain, strain, 0 * strain, 0 * strain)

    solution = sample_wall(WALL.wall, GroundUnderWall(np.zeros_like, np.zeros_like, 10.0, ()), {}, response)
    assert solution.values["peak_tensile_strain"] == pytest.approx(1, abs=1e-5)
    assert solution.fact("peak_place") == pytest.approx([26.87, 3.11], abs=2e-3)
