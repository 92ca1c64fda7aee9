"""The group case of Feng et al. (2022).

Our copy of the paper gives no number. The reference values come from a separate implementation of our reconstruction,
with movement towards the tunnel positive, so they are minus ours. Deflections are in mm and moments in kN m.
"""

import numpy as np
import pytest

from tunnelcheck.comparisons import cross_check
from tunnelcheck.problems import load_case

SINGLE, GROUP = load_case("pile-single"), load_case("pile-group")
LAYERS = [
    {"thickness": thickness, "youngs_modulus": modulus, "poissons_ratio": 0.5}
    for thickness, modulus in ((10, 8e3), (8, 24e3), (7, 60e3))
]


def towards_the_tunnel(check, method, profile):
    columns = check.solutions[method].profiles[profile]
    return check.stations[profile].stations, -1000 * columns["deflection"], -columns["moment"]


def assert_row(check, method, profile, row, deflection_share, moment_share):
    head, peak, peak_depth, toe, moment, moment_depth = row
    depths, w, m = towards_the_tunnel(check, method, profile)
    assert [w[0], w.max(), w[-1]] == pytest.approx([head, peak, toe], abs=deflection_share * peak)
    assert m[np.abs(m).argmax()] == pytest.approx(moment, rel=moment_share)
    assert depths[[w.argmax(), np.abs(m).argmax()]] == pytest.approx([peak_depth, moment_depth], abs=0.15)


def test_free_field():
    check = cross_check(SINGLE, methods=["fd"])
    field = -1000 * check.solutions["fd"].profiles["pile-1"]["free_field"]
    assert [field[0], field.max(), field[-1]] == pytest.approx([1.8282, 9.6209, 2.8118], abs=5e-4)


@pytest.mark.parametrize(
    ("model", "springs"),
    [
        ("winkler", (14759.6, 0.0, None)),
        ("pasternak", (14759.6, 18773.3, None)),
        ("vlasov-layer", (12800.0, 4266.7, None)),
        ("vlasov-radial", (37850.3, 40890.1, None)),
        ("kerr", (12800.0, 5688.9, 38400.0)),
    ],
)
def test_springs(model, springs):
    derived = cross_check(SINGLE.with_values({"foundation.model": model}), methods=["fd"]).derived
    facts = {fact.name: fact.value for fact in derived}
    assert facts["bending_stiffness"] == pytest.approx([603185.8], abs=0.05)
    found = [facts.get(name, [None])[0] for name in ("modulus", "shear_layer", "upper_modulus")]
    assert found == pytest.approx(springs, abs=0.05)


@pytest.mark.parametrize(
    ("model", "changes", "row"),
    [
        ("winkler", {}, (1.5063, 7.8875, 19.04, 4.3857, 166.09, 19.26)),
        ("pasternak", {}, (1.5545, 8.0438, 19.06, 4.0710, 191.46, 19.40)),
        ("pasternak", {"foundation.end_shear": "beam"}, (1.4395, 8.0429, 19.06, 4.0232, 192.30, 19.41)),
        ("kerr", {}, (1.3923, 7.6531, 19.10, 4.7746, 140.74, 19.21)),
        ("vlasov-radial", {}, (1.6844, 8.5689, 19.10, 3.3026, 267.53, 19.48)),
        ("vlasov-layer", {}, (1.4835, 7.8412, 19.06, 4.4469, 162.30, 19.28)),
        ("vlasov-layer", {"pile.toe": "fixed"}, (1.4576, 6.8800, 17.37, 0.0, -658.63, 25.0)),
        ("vlasov-layer", {"layers": LAYERS}, (1.1207, 8.4282, 18.95, 3.5130, 224.01, 19.51)),
    ],
)
def test_single_pile(model, changes, row):
    check = cross_check(SINGLE.with_values({"foundation.model": model} | changes), methods=["fd", "fe"])
    assert check.passed
    for method in check.solutions:
        assert_row(check, method, "pile-1", row, 1e-4, 3e-4)  # the references have five figures


@pytest.mark.parametrize(
    ("model", "shielding", "row"),
    [
        ("vlasov-layer", "none", (2.0832, 5.3762, 18.05, 3.1795, 72.77, 18.56)),
        ("vlasov-layer", "ratio", (1.7312, 5.0669, 16.94, 4.0870, 45.82, 15.38)),
        ("vlasov-radial", "distance", (2.2186, 5.4288, 17.56, 3.0874, 75.68, 16.99)),
    ],
)
def test_rear_pile(model, shielding, row):
    problem = GROUP.with_values({"foundation.model": model, "foundation.shielding": shielding})
    check = cross_check(problem, methods=["fd", "fe"])
    assert check.passed
    for method in check.solutions:
        assert_row(check, method, "pile-3", row, 1e-4, 3e-4)


@pytest.mark.slow
def test_continuum_group_and_each_model_s_distance_from_it():
    check = cross_check(GROUP.with_values({"foundation.shielding": "ratio"}))
    # The references have three figures.
    assert_row(check, "continuum", "pile-1", (1.61, 8.35, 19.1, 3.25, 248, 19.5), 2e-3, 4e-3)
    assert_row(check, "continuum", "pile-3", (2.20, 5.37, 17.6, 2.85, 72.4, 17.8), 2e-3, 4e-3)
    assert_row(check, "feng-2022", "pile-3", (1.7312, 5.0669, 16.94, 4.0870, 45.82, 15.38), 1e-4, 3e-4)
    reference = towards_the_tunnel(check, "continuum", "pile-3")[1]
    for method, distance in {"winkler": 0.34, "pasternak": 0.28, "feng-2022": 0.36, "fd": 0.13}.items():
        gap = towards_the_tunnel(check, method, "pile-3")[1] - reference
        assert np.sqrt(np.mean(gap**2)) == pytest.approx(distance, abs=0.01)


def test_the_usual_springs_underestimate_the_moment_by_27_to_46_percent():
    check = cross_check(SINGLE, methods=["fd", "continuum", "feng-2022", "winkler", "pasternak", "kerr"])
    assert_row(check, "continuum", "pile-1", (1.66, 8.52, 19.1, 3.15, 262, 19.5), 2e-3, 4e-3)
    moments = {name: solution.values["peak_moment"] for name, solution in check.solutions.items()}
    for method, gap in {"winkler": -0.37, "pasternak": -0.27, "feng-2022": -0.38, "kerr": -0.46, "fd": 0.02}.items():
        assert moments[method] / moments["continuum"] - 1 == pytest.approx(gap, abs=0.005)
    findings = " ".join(check.findings)
    assert "pasternak by 27 %, kerr by 46 %" in findings
    assert "reconstruction" in findings


@pytest.mark.parametrize(
    ("changes", "moment"),
    [
        ({"foundation.layer_width": 1}, 228),
        ({"foundation.layer_width": 5}, 128),
        ({"foundation.layer_state": "plane-strain", "soil.poissons_ratio": 0.45}, 240),
        ({"foundation.layer_state": "plane-strain", "soil.poissons_ratio": 0.499}, 502),
    ],
)
def test_what_the_assumed_layer_does_to_the_moment(changes, moment):
    # The free field stays that of a ratio of 0.5, so that only the springs change.
    check = cross_check(SINGLE, methods=["fd"])
    field = {"depth": check.stations["pile-1"].stations.tolist()}
    field["horizontal"] = check.solutions["fd"].profiles["pile-1"]["free_field"].tolist()
    check = cross_check(SINGLE.with_values({"free_field": field} | changes), methods=["feng-2022"])
    assert -check.solutions["feng-2022"].values["peak_moment"] == pytest.approx(moment, abs=0.7)


@pytest.mark.parametrize(
    ("changes", "peak"),
    [
        ({"tunnels.volume_loss": 0.025}, 12.667),  # Fig. 9
        ({"piles.3.x": 6, "piles.4.x": 6}, 5.718),  # Fig. 10
        ({"piles.3.x": 10, "piles.4.x": 10}, 3.571),
        ({"tunnels.axis_depth": 16}, 4.996),  # Fig. 11
        ({"tunnels.axis_depth": 19}, 5.070),
    ],
)
def test_rear_pile_in_the_parameter_studies(changes, peak):
    check = cross_check(GROUP.with_values(changes), methods=["feng-2022"])
    assert towards_the_tunnel(check, "feng-2022", "pile-3")[1].max() == pytest.approx(peak, abs=1e-3)
