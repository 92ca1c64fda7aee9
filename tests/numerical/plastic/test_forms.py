"""The batched integration and the matrix solvers, against scikit-fem's own assembly and SciPy."""

import numpy as np
import pytest
from scipy.sparse import coo_array
from skfem import Basis, ElementTriP3, ElementVector, MeshTri

from tunnelcheck.numerical.plastic import matrix
from tunnelcheck.numerical.plastic.forms import Elements, internal_force, stiffness

BASIS = Basis(MeshTri.init_circle(1), ElementVector(ElementTriP3()), intorder=4)
GRADIENTS = np.stack([field.grad.reshape(4, *BASIS.dx.shape) for (field,) in BASIS.basis], axis=-1)
ELEMENTS = Elements(GRADIENTS.transpose(1, 2, 0, 3), BASIS.dx, BASIS.element_dofs.T, BASIS.N)
EVERY = np.arange(BASIS.nelems)


def random_moduli(symmetric=False):
    moduli = np.random.default_rng(0).uniform(0, 1, (*BASIS.dx.shape, 3, 3))
    return 5 * np.eye(3) + (moduli + moduli.mT if symmetric else moduli)


def assembled(moduli):
    return stiffness.assemble(BASIS, moduli=moduli.transpose(2, 3, 0, 1)).toarray()


def test_forces_equal_those_of_scikit_fem():
    stress = np.random.default_rng(0).normal(size=(3, *BASIS.dx.shape))
    expected = internal_force.assemble(BASIS, stress=stress)
    assert ELEMENTS.forces(stress.reshape(3, -1).T) == pytest.approx(expected, abs=1e-13)


def test_an_unsymmetric_stiffness_equals_that_of_scikit_fem():
    moduli, unknowns = random_moduli(), ELEMENTS.unknowns
    rows, columns = np.broadcast_arrays(unknowns[:, :, None], unknowns[:, None, :])
    ours = coo_array((ELEMENTS.matrices(moduli, EVERY).ravel(), (rows.ravel(), columns.ravel())))
    assert np.abs(ours.toarray() - assembled(moduli)).max() < 1e-11


@pytest.mark.parametrize("symmetric", [True, False])
@pytest.mark.parametrize("bandwidth", [0, 10_000], ids=["sparse", "banded"])
def test_each_solver_meets_the_equations(monkeypatch, symmetric, bandwidth):
    monkeypatch.setattr(matrix, "_MAX_BANDWIDTH", bandwidth)
    moduli, free = random_moduli(symmetric), ~np.isin(np.arange(BASIS.N), BASIS.get_dofs().all())
    pattern, loads = matrix.Pattern([ELEMENTS.unknowns], free, symmetric), np.ones((BASIS.N, 2))
    movement = pattern.factorise(pattern.entries(0, ELEMENTS.matrices(moduli, EVERY)))(loads)
    assert (assembled(moduli) @ movement)[free] == pytest.approx(loads[free], abs=1e-10)
    assert not movement[~free].any()


def test_a_band_that_changes_only_at_its_end_is_solved_from_the_first_factor():
    unknowns, loads = np.arange(40)[:, None] + np.arange(4), np.ones((43, 1))
    blocks = np.random.default_rng(0).normal(size=(40, 4, 4))
    blocks = blocks @ blocks.mT + np.eye(4)
    pattern = matrix.Pattern([unknowns], np.ones(43, dtype=bool), symmetric=True)
    pattern.factorise(pattern.entries(0, blocks))
    blocks[25:] *= 0.3
    partly, wholly = (pattern.factorise(pattern.entries(0, blocks), start)(loads) for start in (25, 0))
    assert partly == pytest.approx(wholly, rel=1e-12)
