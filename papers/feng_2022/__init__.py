"""Feng et al. (2022): piles beside a tunnel. Our copy lacks its equations, so there are no errata."""

from ...comparisons.families.pile.springs import FENG_CAVEAT
from ..paper import Paper
from .claims import CLAIMS
from .figures import FIGURES

PAPER = Paper(
    citation="Feng et al. (2022). Simplified calculation method for lateral displacement of adjacent pile due to "
    "tunneling",
    summary=f"Piles pushed sideways by a tunnel, on a Vlasov foundation. {FENG_CAVEAT}",
    figures=FIGURES,
    claims=CLAIMS,
    errata=(),
)
