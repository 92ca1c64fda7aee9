import json

import numpy as np
import pytest

from tunnelcheck.analytical.attitude import annulus, xiao_2025
from tunnelcheck.comparisons import cross_check
from tunnelcheck.problems import load_case

SAND = load_case("attitude-sand")
SOIL = SAND.soil.to_case()
PAIR = ["annulus", "fe"]


@pytest.fixture(scope="module")
def sand():
    return cross_check(SAND)


@pytest.mark.slow
def test_the_papers_gap_is_a_finding_and_not_a_failure(sand):
    assert sand.passed
    assert sand.warnings == ()
    assert {(each.method, each.reference, each.verdict) for each in sand.comparisons} == {
        ("annulus", "fe", "agrees"),
        ("xiao-2025", "fe-box", "differs"),
    }
    assert all(part in sand.findings[0] for part in ("2107", "384", "eq. 13"))


def test_shared_pressures_and_their_sums_get_no_verdict(sand):
    judged = {"radial_stiffness", "net_force", "peak_change_ratio", "added_pressure"}
    assert {comparison.quantity for comparison in sand.comparisons} == judged
    assert "crown_pressure" in sand.to_dict()["shared"]


@pytest.mark.parametrize("interface", ["smooth", "bonded"])
@pytest.mark.parametrize(("radii", "direction"), [(2, 17), (7, 134), (50, 249.2)])
@pytest.mark.parametrize("ratio", [0, 0.3, 0.45, 0.499, 0.5])
def test_the_annulus_agrees_with_fe(interface, radii, direction, ratio):
    values = {"outer_radius": radii * 7.75, "offset.direction": direction, "soil.poissons_ratio": ratio}
    check = cross_check(SAND.with_values(values | {"interface": interface}), methods=PAIR)
    assert check.passed
    assert len(check.comparisons) == 4
    assert max(comparison.max_error for comparison in check.comparisons) < 1e-5


@pytest.mark.parametrize(
    "faulty",
    [
        lambda exact, *inputs: (1.002 * exact(*inputs)[0], 0.0),
        lambda exact, *inputs: (xiao_2025.radial_stiffness(*inputs[:3]), 0.0),
    ],
)
def test_a_faulty_formula_differs(monkeypatch, faulty):
    exact = annulus.stiffnesses
    monkeypatch.setattr(annulus, "stiffnesses", lambda *inputs: faulty(exact, *inputs))
    assert {comparison.verdict for comparison in cross_check(SAND, methods=PAIR).comparisons} == {"differs"}


def test_a_zero_offset_adds_nothing_and_keeps_its_stiffness(sand):
    check = cross_check(SAND.with_values({"offset.horizontal": 0}))
    assert check.passed
    for name, solution in check.solutions.items():
        stiffness = sand.solutions[name].values["radial_stiffness"]
        assert solution.values == pytest.approx({"radial_stiffness": stiffness, "net_force": 0, "peak_change_ratio": 0})
        assert not solution.profiles["ring"]["added_pressure"].any()
        assert all(np.isfinite(result).all() for _, result in solution.results())


def test_stations_where_the_added_pressure_is_zero_by_symmetry_agree():
    check = cross_check(SAND.with_stations("ring", [90, 270]), methods=PAIR)
    assert check.passed
    assert np.abs(check.solutions["fe"].profiles["ring"]["added_pressure"]).max() < 1e-9


@pytest.mark.slow
def test_splitting_layers_changes_nothing():
    upper = SOIL | {"youngs_modulus": 8000, "friction_angle": 20, "unit_weight": 18}
    whole = [upper | {"thickness": 20}, SOIL]
    split = [upper | {"thickness": 10}, upper | {"thickness": 10}, SOIL | {"thickness": 33}, SOIL]
    wet = SAND.with_values({"site.water_table_depth": 4})
    first, second = (cross_check(wet.with_values({"layers": layers})) for layers in (whole, split))
    assert first.warnings == second.warnings
    assert len(first.solutions) == 4
    for name, solution in first.solutions.items():
        for key, result in second.solutions[name].results():
            assert result == pytest.approx(dict(solution.results())[key], rel=1e-11, abs=1e-11)


def test_undrained_infinite_ground_skips_only_the_paper():
    check = cross_check(SAND.with_values({"soil.poissons_ratio": 0.5, "outer_radius": None}))
    assert check.passed
    assert list(check.solutions) == ["annulus", "fe", "fe-box"]
    assert "infinite ground is zero" in check.skipped["xiao-2025"]


def test_the_change_ratio_is_on_the_pressure_that_the_case_names():
    for basis, water in (("effective", 0), ("total", 1)):
        problem = SAND.with_values({"site.water_table_depth": 0, "change_ratio_on": basis})
        check = cross_check(problem, methods=["annulus"])
        ring = check.solutions["annulus"].profiles["ring"]
        expected = ring["added_pressure"] / (ring["base_pressure"] + water * ring["water_pressure"])
        assert ring["change_ratio"] == pytest.approx(expected)
        assert ring["pressure"] == pytest.approx(ring["base_pressure"] + ring["added_pressure"])
        assert f"over the {basis} pressure" in check.findings[-1]


def test_tension_is_flagged_for_the_methods_that_reach_it_wherever_the_stations_are():
    problem = SAND.with_values({"offset.horizontal": 0.1}).with_stations("ring", [0])
    warnings = cross_check(problem, methods=["xiao-2025", "annulus"]).warnings
    assert [warning.split(":")[0] for warning in warnings if "tension" in warning] == ["xiao-2025"]


def test_ground_that_carries_itself_has_no_change_ratio_at_the_crown():
    check = cross_check(SAND.with_values({"soil.cohesion": 400, "offset.direction": 70}))
    assert check.passed
    stored = json.loads(json.dumps(check.to_dict(), allow_nan=False))["methods"]["fe"]
    assert [angle for angle, ratio in enumerate(stored["profiles"]["ring"]["change_ratio"]) if ratio is None] == [
        90,
        270,
    ]
    assert "peak_change_ratio" not in stored["values"]
    assert any("clipped to zero" in warning for warning in check.warnings)
