"""A skew pit over a tunnel as a true 3-D solid in NGSolve: curved tetrahedra, and no Fourier transform.

The tunnel is a Timoshenko beam spread over the wall of its hole. A penalty on the change of settlement and rotation
round the wall keeps the section rigid. The wall cannot move sideways, and slides freely along the axis.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

import ngsolve as ng
import numpy as np
from netgen import occ


def response(
    layers: Sequence[tuple[float, float, float]],
    tunnel: tuple[float, float, float, float],
    pit: tuple[float, float, float, float, float],
    stations: np.ndarray,
    *,
    order: int,
    size: float,
    extent: float,
    penalty: float,
) -> np.ndarray:
    """Settlement and moment at the stations.

    Each layer is (bottom, modulus, Poisson's ratio); the tunnel (radius, depth, EI, kGA); and the pit (depth, length,
    width, angle, upward pressure). `size` is that of the elements near the pit, and `extent` half the box's side.
    """
    ng.SetNumThreads(1)
    radius, depth, bending, shear = tunnel
    mesh = _mesh([layer[0] for layer in layers], radius, depth, pit[:4], size, extent)
    mesh.Curve(order)
    held = {"dirichletx": "outer|wall", "dirichlety": "outer", "dirichletz": "outer"}
    space = ng.VectorH1(mesh, order=order, **held) * ng.Compress(
        ng.H1(mesh, order=order, definedon=mesh.Boundaries("wall"))
    )
    (u, turn), (v, test_turn) = space.TnT()
    shear_modulus = mesh.MaterialCF({f"layer{n}": e / (2 + 2 * nu) for n, (_, e, nu) in enumerate(layers)})
    lame = mesh.MaterialCF({f"layer{n}": e * nu / (1 + nu) / (1 - 2 * nu) for n, (_, e, nu) in enumerate(layers)})
    hoop = ng.CF((ng.z + depth, 0, -ng.x)) / radius

    def strains(movement: ng.CF, rotation: ng.CF) -> ng.CF:
        slope, curvature = -ng.grad(movement).Trace()[2, :], ng.grad(rotation).Trace()
        return ng.CF((curvature[1], slope[1] - rotation.Trace(), slope * hoop, radius * curvature * hoop))

    rigid = penalty * radius**2 * max(layer[1] for layer in layers)
    moduli = (bending, shear, rigid, rigid + penalty * bending / radius**2 / 100)
    form = ng.BilinearForm(space, symmetric=True, condense=True)
    form += (
        2 * shear_modulus * ng.InnerProduct(ng.Sym(ng.grad(u)), ng.Sym(ng.grad(v))) + lame * ng.div(u) * ng.div(v)
    ) * ng.dx
    beam = sum(modulus * strains(u, turn)[n] * strains(v, test_turn)[n] for n, modulus in enumerate(moduli))
    form += (beam / (2 * math.pi * radius)).Compile() * ng.ds("wall")
    load = ng.LinearForm(pit[4] * v[2] * ng.ds("pit")).Assemble()
    result = ng.GridFunction(space)
    result.vec.data = form.Assemble().mat.Inverse(space.FreeDofs(coupling=True), inverse="sparsecholesky") * load.vec

    # Searching a curved wall for a point can fail, so a cubic is fitted to its own points round each station.
    points = mesh.MapToAllElements(ng.IntegrationRule(ng.TRIG, 10), mesh.Boundaries("wall"))
    samples = ng.CF((ng.y, -result.components[0][2], -bending * ng.grad(result.components[1])[1]))(points)
    near = [samples[np.abs(samples[:, 0] - station) < 2] - [station, 0, 0] for station in stations]
    return np.array([np.polyfit(each[:, 0], each[:, 1:], 3)[-1] for each in near]).T


def _mesh(
    bottoms: Sequence[float], radius: float, depth: float, pit: Sequence[float], size: float, extent: float
) -> ng.Mesh:
    pit_depth, length, width, angle = pit
    ends = (-extent, -1.3 * width, 1.3 * width, extent)
    holes = [occ.Cylinder((0, start, -depth), occ.Y, r=radius, h=end - start) for start, end in pairwise(ends)]
    for hole, wall_size in zip(holes, (2 * size, size, 2 * size), strict=True):
        hole.faces.name, hole.faces.maxh = "wall", wall_size
    parts = []
    for number, (top, bottom) in enumerate(pairwise([0.0, *bottoms])):
        box = occ.Box((-extent, -extent, -bottom), (extent, extent, -top))
        box.faces.name = "outer"
        box.faces.Max(occ.Z).name = "level"
        if bottom < bottoms[-1]:
            box.faces.Min(occ.Z).name = "level"
        for hole in holes:
            box = box - hole
        box.solids.name = f"layer{number}"
        parts.append(box)
    # The pit's length lies at `angle` to the tunnel's axis, y.
    base = occ.WorkPlane(occ.Axes((0, 0, -pit_depth), occ.Z, occ.X)).RectangleC(length, width).Face()
    base = base.Rotate(occ.Axis((0, 0, 0), occ.Z), 90 - angle)
    base.name, base.maxh = "pit", 2 * size
    return ng.Mesh(occ.OCCGeometry(occ.Glue([*parts, base])).GenerateMesh(grading=0.7, curvaturesafety=1))
