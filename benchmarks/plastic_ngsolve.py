"""A hole in Tresca ground in NGSolve: curved triangles, static condensation, and Newton with the exact tangent.

NGSolve has no soil models. This law yields in the plane only, which is enough for this hole and cheaper than ours.
"""

import ngsolve as ng
import numpy as np
from ngsolve.meshes import MakeStructured2DMesh


def convergence(
    hole: dict[str, float], angles: np.ndarray, *, radii: list[float], sectors: int, order: int
) -> np.ndarray:
    ng.SetNumThreads(1)
    rings = len(radii) - 1
    mesh = MakeStructured2DMesh(False, rings, sectors, mapping=lambda s, t: (radii[round(s * rings)], t * np.pi / 2))
    space = ng.VectorH1(mesh, order=order, dirichletx="top", dirichlety="bottom")
    to_plane = ng.GridFunction(ng.VectorH1(mesh, order=order))
    to_plane.Set((ng.x * ng.cos(ng.y) - ng.x, ng.x * ng.sin(ng.y) - ng.y), dual=True)
    mesh.SetDeformation(to_plane)

    def strains(field: ng.CoefficientFunction) -> tuple[ng.CoefficientFunction, ng.CoefficientFunction]:
        """The change of area, and the two shears."""
        grad = ng.Grad(field)
        return grad[0, 0] + grad[1, 1], ng.CF((grad[0, 0] - grad[1, 1], grad[0, 1] + grad[1, 0]))

    shear = hole["youngs_modulus"] / (2 * (1 + hole["poissons_ratio"]))
    bulk, movement, (trial, test) = shear / (1 - 2 * hole["poissons_ratio"]), ng.GridFunction(space), space.TnT()
    (area, slip), (area_u, slip_u), (area_v, slip_v) = map(strains, (movement, trial, test))
    size = ng.sqrt(slip * slip + 1e-30)
    yields = shear * size - hole["cohesion"]
    secant, along = ng.IfPos(yields, hole["cohesion"] / size, shear), ng.IfPos(yields, 1, 0) * slip / size
    dx = ng.dx(intrules={ng.TRIG: ng.IntegrationRule(ng.TRIG, 2 * order - 2)})
    tangent = ng.BilinearForm(space, symmetric=True, condense=True)
    tangent += (
        bulk * area_u * area_v + secant * (slip_u * slip_v - (along * slip_u) * (along * slip_v))
    ).Compile() * dx
    unbalanced = ng.LinearForm(space)
    unbalanced += (-bulk * area * area_v - secant * slip * slip_v).Compile() * dx
    unbalanced += -hole["relief"] * ng.CF((ng.x, ng.y)) * test * ng.ds("left")

    free, inverse, first = space.FreeDofs(coupling=True), None, 0.0
    held, change = ng.Projector(space.FreeDofs(), True), movement.vec.CreateVector()
    for _ in range(30):
        forces = unbalanced.Assemble().vec
        held.Project(forces)
        first = first or forces.Norm()
        if forces.Norm() < 1e-6 * first:
            break
        tangent.Assemble()
        if inverse is None:
            inverse = tangent.mat.Inverse(free, inverse="sparsecholesky")
        else:
            inverse.Update()
        forces.data += tangent.harmonic_extension_trans * forces
        change.data = inverse * forces
        change.data += tangent.harmonic_extension * change
        change.data += tangent.inner_solve * forces
        movement.vec.data += change
    mesh.UnsetDeformation()
    right, up = movement(mesh(np.full_like(angles, radii[0]), angles)).T
    return -right * np.cos(angles) - up * np.sin(angles)
