"""The twin tunnels in stock scikit-fem: P2 elements, `linear_elasticity` and `spsolve`, on our own mesh."""

import numpy as np
from scipy.sparse.linalg import spsolve
from skfem import Basis, ElementTriP2, ElementVector, MeshTri2
from skfem.models.elasticity import lame_parameters, linear_elasticity
from twin_ours import POINTS, PROBLEM, REACH

from tunnelcheck.meshes.ground.half_disc import mesh_half_disc
from tunnelcheck.meshes.holes import Grading
from tunnelcheck.numerical.ground.excavation import holes_of
from tunnelcheck.numerical.plane_strain.space import Space


def movements(*, growth: float, radius: float) -> np.ndarray:
    holes = holes_of(PROBLEM)
    section = mesh_half_disc(holes, Grading(growth), radius, REACH)
    # scikit-fem cannot find points in a curved mesh, so it borrows our nodes and our search.
    space = Space(section, 2)
    basis = Basis(MeshTri2(space.points.T.copy(), space.nodes.T.copy()), ElementVector(ElementTriP2()))
    unknowns = np.empty((len(space.points), 2), dtype=int)
    unknowns[space.nodes] = basis.element_dofs.T.reshape(-1, 6, 2)
    matrix = linear_elasticity(*lame_parameters(1.0, PROBLEM.soil.poissons_ratio)).assemble(basis)

    # The first column is the convergence, and the others are the walls' rigid motions.
    fields, held = np.zeros((basis.N, 1 + 3 * len(holes))), [unknowns[space.edges("outer").nodes].ravel()]
    for number, (tunnel, hole) in enumerate(zip(PROBLEM.tunnels, holes, strict=True)):
        nodes = np.unique(space.edges(hole.name).nodes)
        x, y = (space.points[nodes] - (hole.x, -hole.depth)).T
        right, up = unknowns[nodes].T
        fields[right, 0], fields[up, 0] = tunnel.wall_movement(np.arctan2(y, x))
        fields[right, 3 * number + 1] = fields[up, 3 * number + 2] = 1
        fields[right, 3 * number + 3], fields[up, 3 * number + 3] = -y, x
        held += [right, up]
    free = np.setdiff1d(np.arange(basis.N), np.concatenate(held))
    fields[free] = spsolve(matrix[free][:, free], -(matrix @ fields)[free])
    works = fields[:, 1:].T @ (matrix @ fields)
    solved = fields @ np.r_[1, np.linalg.solve(works[:, 1:], -works[:, 0])]
    elements, local = space.locate(POINTS)
    return np.einsum("pn,pnc->pc", space.element.values(local), solved[unknowns[space.nodes[elements]]])
