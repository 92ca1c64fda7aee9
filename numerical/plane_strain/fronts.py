"""A multifrontal solver: static condensation, repeated on ever larger patches of elements (Duff and Reid, 1983).

Elements of high order make large dense blocks, on which LAPACK is several times as fast as a general sparse solver.
The global matrix is never formed.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.linalg.blas import dgemm, dtpmv, dtrmm  # pyright: ignore[reportAttributeAccessIssue]
from scipy.linalg.lapack import dpotrf, dtrtri, dtrttp  # pyright: ignore[reportAttributeAccessIssue]
from scipy.sparse import csr_array, diags_array
from scipy.sparse.linalg import splu

from ...meshes.section_mesh import Indices
from ...problems.core.errors import SolverError
from ...problems.core.stations import Array

Block = tuple[Indices, Array]  # unknowns (..., n) and their matrices (..., n, n)
_FEWEST_PIVOTS = 48  # a smaller front costs more in Python than it saves in arithmetic


@dataclass(eq=False)
class Front:
    """A patch: its own elements, and the earlier fronts that it takes in, by their places in the plan."""

    elements: list[int] = field(default_factory=list)
    children: list[int] = field(default_factory=list)
    corners: int = 0  # that it is the first to surround


def plan_fronts(corners: csr_array, unknowns: int) -> list[Front]:
    """Fronts, children first, from the pattern of each element's corners. Any plan gives the same solution."""
    around = corners.T.tocsr()
    around = around[np.flatnonzero(np.diff(around.indptr))]
    starts, elements = around.indptr.tolist(), around.indices.tolist()
    fewest = _FEWEST_PIVOTS * (len(starts) - 1) / unknowns
    patches = {element: Front([element]) for element in range(corners.shape[0])}  # pyright: ignore[reportOptionalSubscript]
    joined, fronts = list(patches), []

    def patch_of(element: int) -> int:
        while joined[element] != element:
            # Point it two steps up on the way, so that later searches are short.
            two_up = joined[joined[element]]
            joined[element] = two_up
            element = two_up
        return element

    def join(keys: Sequence[int]) -> Front:
        whole = Front()
        for key in keys:
            part, joined[key] = patches.pop(key), keys[0]
            if part.corners >= fewest:
                fronts.append(part)
                part = Front(children=[len(fronts) - 1])
            whole.elements += part.elements
            whole.children += part.children
            whole.corners += part.corners
        return whole

    for corner in _minimum_degree_order(around):
        keys = list({patch_of(element) for element in elements[starts[corner] : starts[corner + 1]]})
        if len(keys) > 1:
            patches[keys[0]] = join(keys)
        patches[keys[0]].corners += 1
    last = join(list(patches))
    return [*fronts, last]


def _minimum_degree_order(around: csr_array) -> list[int]:
    """SciPy offers the ordering only as part of a factorisation, which is cheap on the corners alone."""
    graph = around @ around.T
    dominant = (graph + diags_array(graph.sum(axis=1))).tocsc()
    factors = splu(dominant, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})
    return np.argsort(factors.perm_c).tolist()


@dataclass(frozen=True, eq=False)
class _Step:
    """The inner unknowns' block is sign L L'."""

    inner: Indices
    outer: Indices
    sign: float
    inverse: Array  # of L, packed
    coupling: Array  # (outer, inner): the block that joins them, times the inverse of L'


class Factors:
    """Of a sum of element matrices that is positive definite in displacement and negative definite in pressure.

    Such a matrix needs no pivoting, in any order (Vanderbei, 1995). Unknowns from `first_pressure` on are pressures,
    and the number `size` marks a row that is left out. `tied` adds a block of its own to some elements.
    """

    def __init__(
        self, elements: Block, tied: Mapping[int, Block], fronts: Sequence[Front], size: int, first_pressure: int
    ) -> None:
        holders = np.bincount(_unknowns_of([elements, *tied.values()]), minlength=size + 1)  # how many blocks have each
        holders[size] += 1  # so that it is never eliminated
        places = np.empty(size + 1, dtype=int)
        waiting: dict[int, Block] = {}
        self._steps: list[_Step] = []
        for number, front in enumerate(fronts):
            blocks = [(elements[0][front.elements], elements[1][front.elements])]
            blocks += [tied[element] for element in front.elements if element in tied]
            blocks += [waiting.pop(child) for child in front.children]
            present, counts = np.unique(_unknowns_of(blocks), return_counts=True)
            holders[present] -= counts - 1
            surrounded = holders[present] == 1
            inner = present[surrounded]
            unknowns = np.concatenate([inner, present[~surrounded]])
            places[unknowns] = np.arange(unknowns.size)

            matrix = np.zeros((unknowns.size, unknowns.size))
            for own, block in blocks:
                rows = places[own]
                np.add.at(matrix.ravel(), (unknowns.size * rows[..., None] + rows[..., None, :]).ravel(), block.ravel())
            displacements = int(inner.searchsorted(first_pressure))
            for count, sign in ((displacements, 1.0), (inner.size - displacements, -1.0)):
                if count:
                    matrix = self._eliminate(matrix, unknowns[:count], unknowns[count:], sign)
                    unknowns = unknowns[count:]
            waiting[number] = unknowns, matrix

    def _eliminate(self, matrix: Array, inner: Indices, outer: Indices, sign: float) -> Array:
        """What is left on the outer unknowns. The matrix is symmetric, so a transpose only gives LAPACK its layout."""
        count = inner.size
        lower, failed = dpotrf(sign * matrix[:count, :count].T, lower=True, overwrite_a=True)
        if failed:
            raise SolverError("the finite-element equations cannot be solved: their matrix is singular")
        inverse = dtrtri(lower, lower=True, overwrite_c=True)[0]  # multiplying is twice as fast as substituting
        coupling, rest = matrix[:count, count:].T, matrix[count:, count:].T
        if outer.size:
            coupling = dtrmm(1.0, inverse, coupling, side=1, lower=True, trans_a=True)
            rest = dgemm(-sign, coupling, coupling, 1.0, rest, trans_b=True)
        self._steps.append(_Step(inner, outer, sign, dtrttp(inverse, uplo="L")[0], coupling))
        return rest.T

    def solve(self, load: Array) -> Array:
        values = np.append(load, 0.0)
        for step in self._steps:
            values[step.inner] = own = dtpmv(step.inner.size, step.inverse, values[step.inner], lower=True)
            values[step.outer] -= step.coupling @ (step.sign * own)
        values[-1] = 0
        for step in reversed(self._steps):
            own = step.sign * (values[step.inner] - values[step.outer] @ step.coupling)
            values[step.inner] = dtpmv(own.size, step.inverse, own, lower=True, trans=True)
        return values[:-1]


def _unknowns_of(blocks: Sequence[Block]) -> Indices:
    return np.concatenate([unknowns.ravel() for unknowns, _ in blocks])
