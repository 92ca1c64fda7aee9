"""A deep lined circle in NGSolve: curved elements of high order, static condensation and one Cholesky factorisation.

As in the twin tunnels, an outer ring is stretched to infinity in the weak form.
"""

import ngsolve as ng
import numpy as np
from netgen.geom2d import SplineGeometry


def moments(
    radius: float,
    thickness: float,
    materials: dict[str, tuple[float, float]],
    stresses: tuple[float, float],
    angles: np.ndarray,
    *,
    order: int,
    size: float,
    near: float,
) -> np.ndarray:
    """At the angles in degrees. `size`, on the wall, and `near`, where the stretching starts, are in tunnel radii."""
    ng.SetNumThreads(1)
    geometry, rim = SplineGeometry(), near * radius
    geometry.AddCircle((0, 0), radius - thickness, leftdomain=0, rightdomain=1, maxh=size * radius)
    geometry.AddCircle((0, 0), radius, leftdomain=1, rightdomain=2, bc="wall", maxh=size * radius)
    geometry.AddCircle((0, 0), rim, leftdomain=2, rightdomain=3)
    geometry.AddCircle((0, 0), 2 * rim, leftdomain=3, rightdomain=0, bc="outer")
    for number, name in enumerate(("lining", "ground", "far"), 1):
        geometry.SetMaterial(number, name)
    mesh = ng.Mesh(geometry.GenerateMesh(grading=0.9, curvaturesafety=1.0))
    mesh.Curve(order)

    def stress(gradient: ng.CF, material: str) -> ng.CF:
        shear, ratio = materials[material]
        return 2 * shear * (ng.Sym(gradient) + ratio / (1 - 2 * ratio) * ng.Trace(gradient) * ng.Id(2))

    space = ng.VectorH1(mesh, order=order, dirichlet="outer")
    trial, test = space.TnT()
    form = ng.BilinearForm(space, symmetric=True, condense=True)
    for material in materials:
        form += ng.InnerProduct(stress(ng.Grad(trial), material), ng.Grad(test)).Compile() * ng.dx(material)
    r = ng.sqrt(ng.x * ng.x + ng.y * ng.y)
    normal, far = ng.CF((ng.x, ng.y)) / r, rim**2 / (2 * rim - r)
    along, across, outward = far / (2 * rim - r), far / r, ng.OuterProduct(normal, normal)
    pull = ng.CacheCF((outward / along + (ng.Id(2) - outward) / across) * ng.sqrt(along * across))
    form += ng.InnerProduct(stress(ng.Grad(trial) * pull, "ground"), ng.Grad(test) * pull).Compile() * ng.dx("far")
    load = ng.LinearForm(-ng.CF((stresses[0] * normal[0], stresses[1] * normal[1])) * test * ng.ds("wall")).Assemble()
    result = ng.GridFunction(space)
    result.vec.data = form.Assemble().mat.Inverse(space.FreeDofs(coupling=True), inverse="sparsecholesky") * load.vec
    result.vec.data += form.harmonic_extension * result.vec

    offsets, weights = (thickness / 2 * part for part in np.polynomial.legendre.leggauss(4))
    points = (np.exp(1j * np.radians(angles))[:, None] * (radius - thickness / 2 + offsets)).ravel()
    tangent = ng.CF((-normal[1], normal[0]))
    hoop = (stress(ng.Grad(result), "lining") * tangent * tangent)(mesh(points.real.copy(), points.imag.copy()))
    return -hoop.reshape(len(angles), -1) @ (offsets * weights)
