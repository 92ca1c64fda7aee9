"""One drive, against the values of an independent prototype, in mm. They hold to 0.1 %, or 0.001 mm."""

import numpy as np
import pytest

from tunnelcheck import cross_check, load_case

FACE = load_case("advancing-face")
BEHIND = np.array([-15, -7.5, 0, 15, 30, 1e9])
TWO_LAYERS = [
    {"thickness": 8, "youngs_modulus": 1e4, "poissons_ratio": 0.3},
    {"youngs_modulus": 6e4, "poissons_ratio": 0.3},
]
UNDRAINED, slow = {"soil.poissons_ratio": 0.5}, pytest.mark.slow


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "changes", "expected"),
    [
        ("attewell", {}, (0.342, 2.386, 7.520, 14.698, 15.039, 15.040, -3.000)),
        ("sagaseta", {}, (0.879, 1.658, 3.000, 5.121, 5.683, 6.000, -3.000)),
        ("line-sinks", {}, (1.230, 2.322, 4.200, 7.170, 7.957, 8.400, -4.200)),
        ("section-sinks", {}, (1.219, 2.303, 4.200, 7.181, 7.959, 8.400, -4.221)),
        ("section-sinks", UNDRAINED, (0.871, 1.645, 3.000, 5.129, 5.685, 6.000, -3.015)),
        pytest.param("fe-3d", {"rigid_base_depth": 30}, (0.984, 2.132, 4.125, 7.266, 8.044, 8.251, -3.382), marks=slow),
        pytest.param(
            "fe-3d",
            UNDRAINED | {"rigid_base_depth": 30},
            (0.933, 1.842, 3.376, 5.818, 6.473, 6.751, -2.646),
            marks=slow,
        ),
        pytest.param(
            "fe-3d",
            {"layers": TWO_LAYERS, "rigid_base_depth": 40},
            (0.813, 2.024, 4.549, 8.285, 8.909, 9.099, -5.087),
            marks=slow,
        ),
    ],
)
def test_the_surface_above_the_axis(method, changes, expected):
    solution = cross_check(FACE.with_values(changes), methods=[method, "line-sinks"]).solution(method)
    found = solution.probe(0, 0, -BEHIND)
    assert 1e3 * np.r_[found["settlement"], found["longitudinal"][2]] == pytest.approx(expected, rel=1e-3, abs=1e-3)


def test_below_the_surface():
    lines = [{"name": "above", "x": 0, "depth": 10.5}, {"name": "beside", "x": 6, "depth": 15}]
    case = FACE.with_values({"profiles": [line | {"stations": [-3, 0, 3]} for line in lines]})
    profiles = cross_check(case, methods=["section-sinks"]).solution("section-sinks").profiles
    assert 1e3 * profiles["above"]["settlement"] == pytest.approx([10.676, 7.315, 3.954], abs=1e-3)
    assert 1e3 * profiles["beside"]["horizontal"] == pytest.approx([-5.501, -3.732, -1.963], abs=1e-3)
