import numpy as np
import pytest

from tunnelcheck import cross_check, load_case, write_report

PIPE, JOINTED = load_case("pipe-over-tunnel"), load_case("pipe-jointed")
ESTIMATES = ("continuum", "attewell", "klar", "vorster", "follows-ground")


def values(problem, method):
    return cross_check(problem, methods=method).solution(method).values


@pytest.mark.parametrize(
    ("width", "stiffness", "shares"),
    [
        (6, 1.05e5, (0.9406, 0.9370, 0.9194, 0.9027, 1)),
        (2.6, 1.05e5, (0.6173, 0.5454, 0.6301, 0.6352, 1)),
        (2.6, 1.05e6, (0.2451, 0.2021, 0.2826, 0.2728, 1)),
        (2.6, 1.05e7, (0.0627, 0.0505, 0.0868, 0.0748, 1)),
    ],
)
def test_each_methods_share_of_the_free_fields_moment(width, stiffness, shares):
    """Against a separate prototype."""
    check = cross_check(
        PIPE.with_values({"loads.width": width, "pipe.bending_stiffness": stiffness}), methods=ESTIMATES
    )
    moments = np.array([check.solution(name).values["peak_moment"] for name in ESTIMATES])
    assert moments * width**2 / (stiffness * 0.0136) == pytest.approx(shares, rel=2e-3)
    assert [check.solution(name).values["peak_strain"] for name in ESTIMATES] == pytest.approx(
        moments * 0.4 / stiffness
    )


@pytest.mark.parametrize("method", ["transfer-matrix", "continuum"])
def test_stiff_joints_give_the_continuous_pipe(method):
    stiff = values(PIPE.with_values({"pipe.joint_spacing": 3, "pipe.joint_stiffness": 1e12}), method)
    assert stiff["peak_moment"] == pytest.approx(values(PIPE, method)["peak_moment"], rel=1e-4)
    assert stiff["peak_joint_rotation"] == pytest.approx(np.degrees(stiff["peak_moment"] / 1e12), rel=1e-6)


@pytest.mark.slow
def test_short_hinged_barrels_turn_with_the_grounds_curvature():
    problem = PIPE.with_values({"pipe.joint_spacing": 0.5, "loads.width": 8})
    for method in ("follows-ground", "fe", "continuum"):
        assert values(problem, method)["peak_joint_rotation"] == pytest.approx(np.degrees(0.5 * 0.0136 / 64), rel=2e-3)


def test_the_peak_moment_between_close_hinges_is_found():
    """A rigid barrel on springs, in ground of even curvature, carries K S'' l⁴/384 at its middle."""
    problem = PIPE.with_values(
        {"pipe.joint_spacing": 0.05, "pipe.bending_stiffness": 1e9, "foundation": {"modulus": 2e4}}
    )
    assert values(problem, "transfer-matrix")["peak_moment"] == pytest.approx(
        2e4 * 0.0136 / 2.6**2 * 0.05**4 / 384, rel=1e-2
    )


def test_a_skew_trough_is_a_wider_one_that_crosses_elsewhere():
    skew = PIPE.with_values({"loads.angle": 30, "loads.offset": 4, "loads.width": 1.3})
    for method in ("klar", "vorster"):
        assert values(skew, method) == pytest.approx(values(PIPE, method), rel=1e-6)
    check = cross_check(skew, methods="fe")
    deepest = check.stations["pipe"].stations[check.solution("fe").profiles["pipe"]["settlement"].argmax()]
    assert deepest == pytest.approx(-4 * 3**0.5, abs=0.06)


@pytest.mark.parametrize("method", ["peck", "loganathan-poulos"])
def test_tunnels_are_under_crossings(method):
    keys = JOINTED.to_case() | {"free_field": method}
    loads = [
        {"kind": "undercrossing", "position": each["x"], "free_field": method}
        | {key: each[key] for key in ("axis_depth", "radius", "volume_loss", "trough_width_factor")}
        for each in keys["tunnels"]
    ]
    as_loads = JOINTED.from_case(keys | {"tunnels": [], "free_field": None, "loads": loads})
    assert values(as_loads, "fe") == pytest.approx(values(JOINTED.from_case(keys), "fe"), rel=1e-8)


@pytest.mark.slow
def test_a_free_field_by_fe_site_sees_the_layers_and_the_base():
    soil = {"poissons_ratio": 0.3}
    site = {"layers": [soil | {"thickness": 6, "youngs_modulus": 1e4}, soil | {"youngs_modulus": 6e4}]}
    site |= {"rigid_base_depth": 30, "tunnels": JOINTED.to_case()["tunnels"][:1]}
    pipe = JOINTED.from_case(site | {"pipe": JOINTED.pipe.to_case(), "free_field": "fe-site"}).with_stations(
        "pipe", [-6, 4]
    )
    check = cross_check(pipe, methods=["transfer-matrix", "fe"])
    line = {"profiles": [{"name": "axis", "depth": 1.8, "stations": [-6, 4]}]}
    ground = cross_check(load_case("twin-tunnels").from_case(site | line), methods="fe-site").solution("fe-site")
    assert check.passed
    assert check.solution("fe").profiles["pipe"]["free_field"] == pytest.approx(
        ground.profiles["axis"]["settlement"], rel=3e-4
    )


def test_methods_for_a_trough_say_why_they_skip_a_force():
    surcharge = {"kind": "surcharge", "pressure": 50, "length": 6, "width": 3}
    check = cross_check(PIPE.with_values({"loads": [surcharge]}), methods=ESTIMATES[1:])
    assert list(check.solutions) == ["attewell"]
    assert set(check.skipped.values()) == {"It takes a movement of the ground, and no forces."}


def test_each_method_is_held_against_the_limits():
    findings = cross_check(PIPE.with_values({"pipe.strain_limit": "0.045 %"}), methods=ESTIMATES[:2]).findings
    assert (
        "The strain limit of 450 microstrain is exceeded by continuum (110 %); and met by attewell (98 %)." in findings
    )
    close = PIPE.with_values({"pipe.strain_limit": values(PIPE, "continuum")["peak_strain"]})
    assert any("too close to call by continuum" in each for each in cross_check(close, methods="continuum").findings)


@pytest.mark.slow
def test_the_report_is_whole(tmp_path):
    page = write_report(cross_check(JOINTED), tmp_path).read_text()
    assert "Missing from this report" not in page
    assert {"sketch", "peaks", "springs", "ground"} <= {path.stem for path in tmp_path.glob("figures/*.png")}
