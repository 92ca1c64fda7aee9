import pytest

from tunnelcheck import load_case
from tunnelcheck.problems import InputError, Tunnel
from tunnelcheck.problems.advancing_face.problem import AdvancingFace

FACE = load_case("advancing-face")


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"tunnels.1.start": 5}, "start = 5 m lies beyond face = 0 m"),
        ({"tunnels": [{"axis_depth": 15, "radius": 3, "volume_loss": 0.01, "lag": 5}]}, "needs face"),
        ({"profiles": [{"name": "axis", "x": 0, "depth": 15, "stations": [-1, 5]}]}, "y = -1 m lies inside a tunnel"),
        ({"profiles": [{"name": "point", "x": 0, "y": 0, "depth": 1, "stations": [0]}]}, "make a point"),
        ({"rigid_base_depth": 17}, "deepest invert"),
    ],
)
def test_bad_input_is_refused_with_its_cause(changes, cause):
    with pytest.raises(InputError, match=cause):
        FACE.with_values(changes)


def test_a_line_through_a_drive_keeps_the_ground_at_either_end_and_says_so():
    line = {"name": "axis", "x": 0, "depth": 15, "from": -30, "to": 10, "count": 9}
    case = FACE.with_values({"tunnels.1.start": -22, "tunnels.1.lag": 8, "profiles": [line]})
    assert case.stations()["axis"].stations.tolist() == [-30, -25, 5, 10]
    assert case.cautions() == ["Profile axis: 5 of its stations lie outside the ground and are left out."]


def test_the_default_lines_cross_the_face_and_the_deepest_trough():
    stations = FACE.with_values({"tunnels.1.start": -3000, "tunnels.1.face": 60}).stations()
    assert (stations["at-face"].y[0], stations["along"].x[0]) == (60, 0)
    assert stations["across"].y[0] == pytest.approx(-1470, abs=100)
    assert stations["along"].stations.size < 700


def test_what_the_methods_leave_out_is_said():
    tunnel = Tunnel(axis_depth=15, radius=3, volume_loss=0.01, convergence={"radial": [{"order": 2, "cos": 1}]})
    cautions = " ".join(AdvancingFace(soil=FACE.soil, tunnels=[tunnel]).cautions())
    assert "nothing changes along y" in cautions
    assert "Fourier terms are left out" in cautions
    assert "lost no volume yet" in FACE.with_values({"tunnels.1.start": -3, "tunnels.1.lag": 5}).cautions()[0]
