"""One tunnel whose wall moves in a given way: Verruijt's (1997) solution, eqs 8 to 13 of Zhang et al. (2019)."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.linalg import SuperLU, splu

from .potentials import Complex, Potential, Wall, unit_circle

_SPARE_TERMS = 2


@dataclass(frozen=True, eq=False)
class SingleTunnel:
    """The equations of one wall, factorised once for every movement that an alternation puts on it.

    Marching the recursion of eq 13 magnifies round-off by alpha^-k at the wall, so it is solved as one banded
    system in scaled coefficients. Ending the series there is Verruijt's condition, which fixes the a_0 that the
    paper leaves open.
    """

    wall: Wall
    kappa: float
    terms: int
    points: Complex
    real_part: SuperLU
    imaginary_part: SuperLU

    @classmethod
    def of(cls, wall: Wall, kappa: float, terms: int) -> "SingleTunnel":
        real, imaginary = (_factorise(wall.alpha, kappa, terms, conjugate) for conjugate in (1, -1))
        return cls(wall, kappa, terms, wall.points(4 * terms), real, imaginary)

    def fourier_terms(self, movement: Complex) -> Complex:
        """The A_k of eq 12, in the order of an FFT, for a movement at `points`."""
        return np.fft.fft(movement * (1 - self.wall.alpha * unit_circle(self.points.size)), norm="forward")

    def solve(self, fourier_terms: Complex) -> tuple[Potential, complex]:
        """The potential that is at rest at infinity, and the movement of infinity that was taken out to make it so."""
        k = np.arange(1, self.terms + 1)
        right_side = np.empty(2 * self.terms + 1, dtype=np.complex128)
        right_side[0], right_side[1::2], right_side[2::2] = fourier_terms[0], fourier_terms[k].conj(), fourier_terms[-k]
        # A load on the last terms cannot be met without the next ones, and an alternation would amplify the miss.
        right_side[2 * (self.terms - _SPARE_TERMS) + 1 :] = 0
        unknowns = self.real_part.solve(right_side.real.copy()) + 1j * self.imaginary_part.solve(right_side.imag.copy())
        rising, falling = unknowns[1::2].conj(), unknowns[2::2]
        at_infinity = (self.kappa + 1) * (unknowns[0] + np.sum((rising + falling) * self.wall.alpha**k))
        return Potential(self.wall, rising, falling), complex(at_infinity)


def _factorise(alpha: float, kappa: float, terms: int, conjugate: int) -> SuperLU:
    """Unknowns a_0, p_1, s_1, p_2, ... with p_k = conj(a_k)/alpha^k and s_k = b_k/alpha^k; rows A_0, A_1, A_-1, ..."""
    k = np.arange(1, terms + 1)
    p, s, q, e = 2 * k - 1, 2 * k, 1 - alpha**2, alpha ** (2 * k)
    entries = [
        (0, [0, 1, 2], [kappa + 1, alpha * q, -alpha * (kappa + alpha**2)]),
        (1, [0, 1, 2], [-conjugate * alpha * (kappa + 1), 1 + kappa * alpha**2, q]),
        (s, p, -q * e * k),
        (s, s, kappa + e),
        (s, p + 2, q * e * alpha * (k + 1)),
        (s, s + 2, -alpha * (kappa + alpha**2 * e)),
        (p + 2, p, -alpha * (1 + kappa * e)),
        (p + 2, s, -q * k / alpha),
        (p + 2, p + 2, 1 + kappa * alpha**2 * e),
        (p + 2, s + 2, q * (k + 1)),
    ]
    rows, columns, values = np.hstack([np.broadcast_arrays(*entry) for entry in entries])
    size = 2 * terms + 1
    matrix = coo_array((values, (rows.astype(int), columns.astype(int))), shape=(size + 2, size + 2))
    return splu(matrix.tocsc()[:size, :size], permc_spec="NATURAL")
