"""The twin tunnels in NGSolve: curved elements of high order, static condensation and one Cholesky factorisation.

Netgen cannot mesh a disc as large as an error of 1e-6 needs. So it takes a small disc whose outer ring is stretched
to infinity in the weak form, which needs fewer elements and leaves no truncation error.
"""

from collections.abc import Sequence
from typing import NamedTuple

import ngsolve as ng
import numpy as np
from netgen.geom2d import SplineGeometry


class Wall(NamedTuple):
    """It closes by mean + first sin(angle) + second cos(2 angle), in m."""

    x: float
    depth: float
    radius: float
    mean: float
    first: float
    second: float


def movements(
    walls: Sequence[tuple[float, ...]],
    poissons_ratio: float,
    points: np.ndarray,
    *,
    order: int,
    grading: float,
    size: float,
    ring: float,
) -> np.ndarray:
    """Movement to the right and upward at the points (x, y). `size` is in tunnel radii, `ring` in the disc's."""
    ng.SetNumThreads(1)
    walls = [Wall(*wall) for wall in walls]
    radius = 1.01 * np.hypot(*points.T).max()
    mesh = _half_disc(walls, radius, ring, grading, size)
    mesh.Curve(order)
    space = ng.VectorH1(mesh, order=order, dirichlet="outer|wall.*")
    form = _stiffness(space, poissons_ratio, radius, ring)
    inverse = form.mat.Inverse(space.FreeDofs(coupling=True), inverse="sparsecholesky")

    # The walls float: each rigid motion is one more right-hand side, and their sum must leave no force or moment.
    closing, motions = {}, []
    for number, wall in enumerate(walls):
        cos, sin = (ng.x - wall.x) / wall.radius, (ng.y + wall.depth) / wall.radius
        inward = wall.mean + wall.first * sin + wall.second * (cos * cos - sin * sin)
        closing[f"wall{number}"] = -inward * ng.CF((cos, sin))
        motions += [{f"wall{number}": ng.CF(motion)} for motion in ((1, 0), (0, 1), (-sin, cos))]
    result, fields, forces = ng.GridFunction(space), [], []
    for movement in (closing, *motions):
        result.Set(mesh.BoundaryCF(movement, default=(0, 0)), definedon=mesh.Boundaries("|".join(movement)))
        result.vec.data -= inverse @ form.mat * result.vec
        fields.append(result.vec.FV().NumPy().copy())
        forces.append((form.mat * result.vec).Evaluate().FV().NumPy().copy())
    works = np.array(fields[1:]) @ np.array(forces).T
    result.vec.FV().NumPy()[:] = np.r_[1, np.linalg.solve(works[:, 1:], -works[:, 0])] @ fields
    result.vec.data += form.harmonic_extension * result.vec
    return result(mesh(*points.T))


def _stiffness(space: ng.FESpace, poissons_ratio: float, radius: float, ring: float) -> ng.BilinearForm:
    lame = 2 * poissons_ratio / (1 - 2 * poissons_ratio)

    def work(trial: ng.CF, test: ng.CF) -> ng.CF:
        return ng.InnerProduct(2 * ng.Sym(trial) + lame * ng.Trace(trial) * ng.Id(2), test)

    trial, test = map(ng.Grad, space.TnT())
    form = ng.BilinearForm(space, symmetric=True, condense=True)
    form += work(trial, test).Compile() * ng.dx("ground")
    # In the ring, a point at the distance r stands for one at `far`.
    r = ng.sqrt(ng.x * ng.x + ng.y * ng.y)
    far = (ring - 1) * radius**2 / (ring * radius - r)
    along, across = far / (ring * radius - r), far / r
    outward = ng.OuterProduct(ng.CF((ng.x, ng.y)) / r, ng.CF((ng.x, ng.y)) / r)
    pull = ng.CacheCF((outward / along + (ng.Id(2) - outward) / across) * ng.sqrt(along * across))
    form += work(trial * pull, test * pull).Compile() * ng.dx("ring")
    return form.Assemble()


def _half_disc(walls: Sequence[Wall], radius: float, ring: float, grading: float, size: float) -> ng.Mesh:
    geometry = SplineGeometry()

    def half_circle(r: float, **options: object) -> tuple[int, int]:
        corners = [(-r, 0), (-r, -r), (0, -r), (r, -r), (r, 0)]
        points = [geometry.AppendPoint(*corner) for corner in corners]
        for quarter in (points[:3], points[2:]):
            geometry.Append(["spline3", *quarter], **options)
        return points[0], points[-1]

    left, right = half_circle(radius, bc="rim", rightdomain=2)
    far_left, far_right = half_circle(ring * radius, bc="outer", leftdomain=2)
    middle = geometry.AppendPoint(0, 0, maxh=4 * size * walls[0].radius)
    for ends, domain in (((far_right, right), 2), ((right, middle), 1), ((middle, left), 1), ((left, far_left), 2)):
        geometry.Append(["line", *ends], bc="surface", leftdomain=domain)
    geometry.SetMaterial(1, "ground")
    geometry.SetMaterial(2, "ring")
    for number, wall in enumerate(walls):
        options = {"leftdomain": 0, "rightdomain": 1, "bc": f"wall{number}", "maxh": size * wall.radius}
        geometry.AddCircle((wall.x, -wall.depth), wall.radius, **options)
    return ng.Mesh(geometry.GenerateMesh(grading=grading, curvaturesafety=1.0))
