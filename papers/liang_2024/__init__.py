"""Liang et al. (2024): a jointed tunnel under crossings."""

from ..paper import Paper
from .claims import CLAIMS
from .errata import ERRATA
from .figures import FIGURES

PAPER = Paper(
    citation="Liang et al. (2024). Simplified solutions for longitudinal deformation of shield tunnels considering "
    "influences of circumferential joints. Chinese Journal of Geotechnical Engineering. doi:10.11779/CJGE20221379",
    summary="A tunnel of rings and joints, by finite differences. Once its misprints are mended the scheme is sound. "
    "The paper prints no response in its text, so every movement and force here is ours.",
    figures=FIGURES,
    claims=CLAIMS,
    errata=ERRATA,
)
