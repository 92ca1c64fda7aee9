"""Liang et al. (2024): a jointed tunnel under crossings."""

from ..paper import Paper
from .claims import CLAIMS
from .errata import ERRATA
from .figures import FIGURES

PAPER = Paper(
    citation="Liang et al. (2024). Simplified solutions for longitudinal deformation of shield tunnels considering "
    "influences of circumferential joints. Chinese Journal of Geotechnical Engineering. doi:10.11779/CJGE20221379",
    summary="A tunnel of rings and joints, by finite differences. Once its misprints are mended the scheme is sound. "
    "Its springs are not elastic ground: with the same Young's modulus, the same rings in a 3-D half-space heave about "
    "8 times as much in Hangzhou, with 3.5 times the moment, and in Shanghai the springs' moment is 30 % low. "
    "So the subgrade modulus is a calibration. That does not say how far the sites moved, as real ground is stiffer in "
    "unloading and at depth. The paper prints no response in its text, so every movement and force here is ours.",
    figures=FIGURES,
    claims=CLAIMS,
    errata=ERRATA,
)
