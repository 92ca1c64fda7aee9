"""Element matrices, in batches, with the unknowns inside each element condensed out.

The unknowns that remain are x and y of each node on an edge, in turn, and then the pressures on edges.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from skfem.quadrature import get_quadrature_tri

from ...meshes.section_mesh import Indices
from ...problems.core.errors import SolverError
from ...problems.core.stations import Array
from .element import lagrange_triangle
from .model import Model, evaluate
from .space import Space

# Shear over bulk modulus stops here, where a ratio of 0.5 would leave a zero pivot. It moves results by as much.
_LEAST_COMPLIANCE = 1e-9
# Without a pressure field, a ratio of 0.5 has no finite stiffness.
_HIGHEST_PLAIN_RATIO = 0.499999
_BATCH_ENTRIES = 100_000  # of element matrices: a batch stays in the processor's cache


@dataclass(frozen=True, eq=False)
class System:
    matrices: Array  # (elements, kept, kept)
    load: Array
    scales: Array  # of each unknown: they bring the matrix's rows to like size, for a fair residual
    unknowns: Indices  # (elements, kept): the global number of each unknown that an element keeps
    kept: Indices  # their places among an element's own unknowns: all x, all y, then the pressures
    inner: Indices  # the places of the others
    recovery: Array  # (elements, inner, kept + 1): the others are the last column less the rest times the kept

    def times(self, values: Array) -> Array:
        forces = self.matrices @ values[self.unknowns, None]
        return np.bincount(self.unknowns.ravel(), forces.ravel(), len(self.load)).astype(float, copy=False)

    def element_values(self, solved: Array) -> Array:
        """All of each element's own unknowns."""
        values = np.empty((len(self.unknowns), len(self.kept) + len(self.inner)))
        values[:, self.kept] = outer = solved[self.unknowns]
        values[:, self.inner] = self.recovery[..., -1] - np.einsum("eik,ek->ei", self.recovery[..., :-1], outer)
        return values


def lame_ratio(poissons_ratio: float, mixed: bool) -> float:
    """Lamé's first constant over the shear modulus, for the part of the stress that the displacement carries."""
    if mixed:
        return -2 / 3  # the deviator; the pressure is the mean stress
    ratio = min(poissons_ratio, _HIGHEST_PLAIN_RATIO)
    return 2 * ratio / (1 - 2 * ratio)


def assemble(model: Model, space: Space) -> System:
    element, count = space.element, space.nodes.shape[1]
    shared = space.nodes[:, : element.on_edges]
    unknowns, kept = np.c_[2 * shared, 2 * shared + 1], np.r_[: element.on_edges, count : count + element.on_edges]
    width = 2 * count
    if model.is_mixed:
        lower = lagrange_triangle(model.order - 1)
        pressures = space.numbering_by_region(lower.order)[:, : lower.on_edges]
        unknowns = np.c_[unknowns, 2 * space.shared_count + pressures]
        kept = np.r_[kept, width : width + lower.on_edges]
        width += len(lower.doflocs)
    inner, size, outer = np.setdiff1d(np.arange(width), kept), int(unknowns.max()) + 1, len(kept)
    order = np.r_[kept, inner]

    matrices = np.empty((len(unknowns), outer, outer))
    loads, weights = np.empty(unknowns.shape), np.empty(unknowns.shape)
    recovery = np.empty((len(unknowns), len(inner), outer + 1))
    integrals = _Integrals(model, space)
    for region, batch in _batches(space, max(1, _BATCH_ENTRIES // width**2)):
        matrix, load, weight = integrals.over(region, batch)
        matrix, load = matrix.take(order, axis=1).take(order, axis=2), load[:, order]
        coupling = np.concatenate([matrix[:, outer:, :outer], load[:, outer:, None]], axis=2)
        recovery[batch] = solved = np.linalg.inv(matrix[:, outer:, outer:]) @ coupling
        relief = matrix[:, :outer, outer:] @ solved
        matrices[batch] = matrix[:, :outer, :outer] - relief[..., :-1]
        loads[batch], weights[batch] = load[:, :outer] - relief[..., -1], weight[:, kept]

    load = np.bincount(unknowns.ravel(), loads.ravel(), size).astype(float)
    for boundary, traction in model.tractions.items():
        edges = space.edges(boundary)
        forces = evaluate(traction, edges.points) * np.linalg.norm(edges.normals, axis=2, keepdims=True)
        np.add.at(load, 2 * edges.nodes[..., None] + np.arange(2), edges.shapes.T @ forces)
    scales = np.bincount(unknowns.ravel(), weights.ravel(), size) ** -0.5
    return System(matrices, load, scales, unknowns, kept, inner, recovery)


def _batches(space: Space, most: int) -> Iterator[tuple[str, Indices]]:
    """Elements of one region, the straight ones first."""
    for region, elements in space.mesh.regions.items():
        elements = elements[np.argsort(space.curved[elements], kind="stable")]
        for start in range(0, len(elements), most):
            yield region, elements[start : start + most]


class _Integrals:
    """The weak form 2 G dev(u) : dev(v) - p div v - q div u - p q / K, or the plain one without p and q."""

    def __init__(self, model: Model, space: Space) -> None:
        self.model, self.space = model, space
        local, self.weights = get_quadrature_tri(2 * model.order)
        self.shapes, self.slopes = space.element.values(local.T), space.element.gradients(local.T)
        self.slope_products = ((self.slopes.mT * self.weights)[:, None] @ self.slopes).reshape(4, -1)
        self.pressure_shapes = lagrange_triangle(model.order - 1).values(local.T) if model.is_mixed else None

    def over(self, region: str, elements: Indices) -> tuple[Array, Array, Array]:
        """Each element's matrix, its load, and the size of each of its unknowns' stiffness."""
        material, places = self.model.materials[region], self.space.points[self.space.nodes[elements]]
        points, relative = self.shapes @ places, places - places[:, :1]
        (x_u, y_u), (x_v, y_v) = ((slopes @ relative).transpose(2, 0, 1) for slopes in self.slopes)
        jacobian = x_u * y_v - x_v * y_u
        # Sorted corners leave half of the triangles clockwise, so only a change of sign is a fault.
        if not np.all(jacobian * jacobian[:, :1] > 0):
            raise SolverError("the mesh has an element that is folded over; use a finer mesh")
        areas, shear = np.abs(jacobian) * self.weights, material.shear_modulus(points[..., 0], points[..., 1])
        # d/dx and d/dy, as multiples of the derivatives along the two reference axes.
        to_x, to_y = np.array([[y_v, -y_u], [-x_v, x_u]]) / jacobian
        count, pressures, stiffness = self.shapes.shape[1], self.pressure_shapes, shear * areas
        if callable(material.youngs_modulus) or self.space.curved[elements].any():
            d_x, d_y = (np.einsum("aeq,aqn->eqn", to, self.slopes) for to in (to_x, to_y))
            weighted_x, weighted_y = ((stiffness[..., None] * slope).mT for slope in (d_x, d_y))
            xx, xy, yy = weighted_x @ d_x, weighted_x @ d_y, weighted_y @ d_y
        else:  # nothing varies within an element, so the reference triangle's integrals serve
            xx, xy, yy = (
                self._uniform_integrals(first, second, stiffness)
                for first, second in ((to_x, to_x), (to_x, to_y), (to_y, to_y))
            )

        width = 2 * count + (0 if pressures is None else pressures.shape[1])
        x, y, p = slice(count), slice(count, 2 * count), slice(2 * count, width)
        matrix, load = np.empty((len(elements), width, width)), np.zeros((len(elements), width))
        lame = lame_ratio(material.poissons_ratio, pressures is not None)
        matrix[:, x, x], matrix[:, y, y] = (lame + 2) * xx + yy, (lame + 2) * yy + xx
        matrix[:, x, y] = lame * xy + xy.mT
        matrix[:, y, x] = matrix[:, x, y].mT
        if pressures is not None:
            weighted = (areas[..., None] * pressures).mT
            for part, to in ((x, to_x), (y, to_y)):
                matrix[:, p, part] = -((weighted * to[:, :, None]) @ self.slopes[:, None]).sum(axis=0)
            matrix[:, : 2 * count, p] = matrix[:, p, : 2 * count].mT
            matrix[:, p, p] = (weighted / shear[:, None]) @ pressures
        sizes = np.einsum("eii->ei", matrix).copy()
        ratio = material.poissons_ratio
        matrix[:, p, p] *= -max(1.5 * (1 - 2 * ratio) / (1 + ratio), _LEAST_COMPLIANCE)
        if region in self.model.body_forces:
            forces = self.shapes.T @ (evaluate(self.model.body_forces[region], points) * areas[..., None])
            load[:, x], load[:, y] = forces[..., 0], forces[..., 1]
        return matrix, load, sizes

    def _uniform_integrals(self, first: Array, second: Array, stiffness: Array) -> Array:
        """Each straight, uniform element's integrals of G times one shape's derivative times another's.

        `first` and `second` give the two derivatives as multiples of those along the reference axes. They are the
        same at every quadrature point, so the first point stands for all.
        """
        factor = stiffness[:, :1] / self.weights[0]  # the shear modulus times the Jacobian
        axis_pairs = np.einsum("ae,be->eab", first[:, :, 0], second[:, :, 0]).reshape(-1, 4)
        count = self.shapes.shape[1]
        return ((axis_pairs * factor) @ self.slope_products).reshape(-1, count, count)
