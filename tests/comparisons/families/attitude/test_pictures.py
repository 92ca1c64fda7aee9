import numpy as np
import pytest

from tunnelcheck.comparisons import cross_check
from tunnelcheck.problems import load_case


def pictures_of(check):
    return {picture.name: picture for picture in check.definition.pictures(check)}


def lines_of(axes):
    return {line.get_label(): line.get_xydata() for line in axes.lines}


@pytest.fixture(scope="module")
def check():
    return cross_check(load_case("attitude-lined").with_values({"offset.direction": 40, "site.water_table_depth": 3}))


@pytest.mark.slow
def test_the_polar_diagrams_show_each_methods_pressure(check):
    _, added, total, water = pictures_of(check)["polar-pressure"].draw().axes
    for name, solution in check.solutions.items():
        ring = solution.profiles["ring"]
        assert lines_of(added)[name][:-1, 1] == pytest.approx(ring["added_pressure"])
        assert lines_of(total)[name][:-1, 1] == pytest.approx(ring["pressure"])
        assert water.lines[0].get_ydata()[:-1] == pytest.approx(ring["water_pressure"])


def test_only_the_papers_stiffness_levels_off(check):
    lines = lines_of(pictures_of(check)["stiffness-against-outer-radius"].draw().axes[0])
    assert lines["xiao-2025"][-1, 1] == pytest.approx(lines["xiao-2025, infinite ground"][0, 1], rel=1e-3)
    assert len(lines["fe-box"]) == 4
    assert np.all(lines["fe-box"][1:, 1] < 0.9 * lines["fe-box"][:-1, 1])
    distance, exact = np.log(lines["annulus, bonded"]).T
    assert lines["fe"][:, 1] == pytest.approx(np.exp(np.interp(np.log(lines["fe"][:, 0]), distance, exact)), rel=5e-3)


def test_the_radial_stress_on_the_wall_is_the_added_pressure(check):
    ground, _ = pictures_of(check)["fe-box-radial-stress"].parts
    place = (ground.field.points[:, :2] + np.array([0, 54.25])) @ [1, 1j]
    wall = np.abs(place) < 8.001
    added = check.solutions["fe-box"].profiles["ring"]["added_pressure"]
    expected = np.interp(np.angle(place[wall], deg=True), np.arange(360), added, period=360)
    assert ground.field.point_data["radial"][wall] == pytest.approx(expected, abs=0.01 * np.abs(added).max())


def test_a_run_with_no_offset_no_mesh_and_one_station_still_has_its_charts():
    problem = load_case("attitude-sand").with_values({"offset.size": 0}).with_stations("ring", [10])
    pictures = pictures_of(cross_check(problem, methods=["annulus"]))
    assert list(pictures) == ["sketch", "polar-pressure", "stiffness-against-outer-radius"]
    assert [len(picture.draw().axes) for picture in pictures.values()] == [2, 4, 1]
