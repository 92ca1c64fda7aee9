"""From a model to its deformation."""

import numpy as np
from scipy.sparse import csc_array, csr_array
from scipy.sparse.linalg import splu

from ...problems.errors import SolverError
from ...problems.stations import Array
from .assembly import assemble
from .constraints import constrain
from .contact import Contact
from .deformation import Deformation, WallMotion
from .element import HIGHEST_ORDER
from .model import Model
from .space import Space

_WORST_RESIDUAL = 1e-8
_ROUND_OFF = 1e-12


def solve_plane_strain(
    model: Model, contact: Contact | None = None, *, worst_residual: float = _WORST_RESIDUAL
) -> Deformation:
    """Raises SolverError if the equations cannot be met, as when the supports leave a loaded body free to move."""
    lowest = 2 if model.is_mixed else 1
    if not lowest <= model.order <= HIGHEST_ORDER:
        raise ValueError(f"this formulation takes orders from {lowest} to {HIGHEST_ORDER}, not {model.order}")
    space = Space(model.mesh, model.order)
    system = assemble(model, space)
    constraints = constrain(space, model.supports, len(system.load))
    if contact:
        constraints = contact.tie(space, constraints)
    basis, transposed = constraints.basis, constraints.basis.T.tocsr()
    free, residual = _solve(
        transposed @ (system.matrix @ basis),
        transposed @ (system.load - system.matrix @ constraints.known),
        (transposed.power(2) @ system.scales**-2) ** -0.5,
        worst_residual,
    )
    solved = constraints.known + basis @ free
    forces = system.matrix @ solved - system.load
    return Deformation(
        model=model,
        space=space,
        values=system.element_values(solved),
        nodal_forces=forces[: 2 * space.shared_count].reshape(-1, 2),
        walls={name: WallMotion(*free[columns].tolist()) for name, columns in constraints.wall_columns.items()},
        unknowns=len(free) + len(system.inner) * len(space.nodes),
        residual=residual,
    )


def _solve(matrix: csr_array, load: Array, scales: Array, worst_residual: float) -> tuple[Array, float]:
    """The solution and its relative residual. Pivoting would cost ten times as much; refinement makes up for it."""
    solution, size = np.zeros_like(load), float(np.linalg.norm(scales * load))
    if size == 0:
        return solution, 0.0
    try:
        factors = splu(
            csc_array((matrix.data, matrix.indices, matrix.indptr), shape=matrix.shape),  # it is symmetric
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0.0,
            relax=1,  # these two take a tenth off the time
            panel_size=8,
            options={"SymmetricMode": True},
        )
    except RuntimeError as error:
        raise SolverError(f"the finite-element equations cannot be solved: {error}") from None
    remainder, residual = load, np.inf
    for _ in range(10):
        solution += factors.solve(remainder)
        remainder = load - matrix @ solution
        before, residual = residual, float(np.linalg.norm(scales * remainder)) / size
        if not _ROUND_OFF < residual < before / 2:
            break
    if not residual <= worst_residual:
        raise SolverError(f"the finite-element equations were met only to {residual:.1e}, not {worst_residual:.0e}")
    return solution, residual
