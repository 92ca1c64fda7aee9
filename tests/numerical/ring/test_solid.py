import numpy as np
import pytest
from scipy.sparse.linalg import splu
from skfem import Basis, ElementHex2, ElementVector
from skfem.models.elasticity import lame_parameters, linear_elasticity

from tunnelcheck.comparisons import cross_check
from tunnelcheck.meshes.ring.solid import mesh_ring_solid
from tunnelcheck.numerical.ring import solid
from tunnelcheck.problems import load_case

CIRCLE = load_case("ring-circular").with_stations("bending", [-5e3, 0, 2e3, 5e3])


def solve(changes):
    return cross_check(CIRCLE.with_values(changes), methods=["thick-wall", "fe-3d"])


@pytest.mark.slow
def test_face_flexibility_equals_that_of_the_stock_form_and_a_sparse_solver():
    ring = mesh_ring_solid(CIRCLE.lining, 1)
    basis = Basis(ring.mesh, ElementVector(ElementHex2()), intorder=5)
    stiffness = linear_elasticity(*lame_parameters(3.45e7, 0.2)).assemble(basis)
    x, _, z = ring.mesh.doflocs
    held = np.r_[3 * np.flatnonzero(np.abs(x) < 1e-9), 3 * np.flatnonzero(z == z.max()) + 2, 1]
    free = np.setdiff1d(np.arange(basis.N), held)
    loads = np.eye(basis.N)[free][:, 3 * ring.nodes[:, :, 0].ravel() + 2]
    expected = loads.T @ splu(stiffness[free][:, free].tocsc()).solve(loads)
    assert solid._face_flexibility(CIRCLE, ring) == pytest.approx(expected, abs=1e-9 * expected.max())


@pytest.mark.slow
def test_the_solid_behaves_as_a_joint_zone_of_the_whole_ring():
    check = solve({})
    solution = check.solutions["fe-3d"]
    assert len(solution.refinement) == 3
    assert all(c.max_error < 2e-3 and 0 < c.band < 1e-2 for c in check.comparisons if c.quantity != "opening_moment")
    # Shut, it is a beam in pure bending, for which the elementary solution is exact.
    second_moment, area = np.pi * (3.1**4 - 2.75**4) / 4, np.pi * (3.1**2 - 2.75**2)
    assert solution.values["bending_stiffness"] / solution.values["efficiency"] == pytest.approx(
        3.45e7 * second_moment, rel=2e-5
    )
    assert solution.values["opening_moment"] == pytest.approx(1700 * second_moment / area / 3.1, rel=1e-4)
    curve = solution.profiles["bending"]
    assert curve["efficiency"][1:3].tolist() == [1, 1]
    assert curve["joint_rotation"].tolist() == [-curve["joint_rotation"][3], 0, 0, curve["joint_rotation"][3]]


@pytest.mark.slow
def test_it_takes_no_influence_factor_and_a_coarse_mesh_has_no_band():
    whole, short = (solve({"fe_3d.divisions": 2, "joints": joints}) for joints in ({}, {"influence_factor": 0.3}))
    assert whole.solutions["fe-3d"].values == short.solutions["fe-3d"].values
    assert {comparison.verdict for comparison in whole.comparisons} == {"inconclusive"}
    assert any("gives no band" in warning for warning in whole.warnings)


def test_an_unloaded_joint_without_preload_has_the_open_stiffness():
    check = solve({"fe_3d.divisions": 1, "bolts.preload": 0, "moment": 0})
    solution = check.solutions["fe-3d"]
    expected = check.solutions["thick-wall"].values["efficiency"]
    assert solution.profiles["bending"]["efficiency"] == pytest.approx(expected, rel=2e-3)
    assert solution.values["bolt_force"] == solution.values["opening_moment"] == 0
    assert not any(values.any() for values in solution.field().point_data.values())


def test_hogging_opens_the_crown():
    field = solve({"fe_3d.divisions": 1, "moment": -5e3}).solutions["fe-3d"].field()
    opening, pressure = field.point_data["opening"], field.point_data["contact_pressure"]
    assert field.points[[opening.argmax(), pressure.argmax()], 1] == pytest.approx([3.1, -3.1])
    assert not (opening * pressure).any()


def test_too_many_moments_are_skipped():
    check = solve({"profiles": [{"name": "bending", "from": 0, "to": 1e4, "count": 1001}]})
    assert "its limit is 1000" in check.skipped["fe-3d"]


def test_contact_that_does_not_settle_gives_no_number(monkeypatch):
    monkeypatch.setattr(solid, "_MOST_PASSES", 1)
    assert "Contact did not settle" in solve({}).failed["fe-3d"]
