"""Zhang, Zhang and Xi (2019): ground movement round twin tunnels."""

from ..paper import Paper
from .claims import CLAIMS
from .errata import ERRATA
from .figures import FIGURES

PAPER = Paper(
    citation="Zhang, Zhang and Xi (2019). Closed solutions to soil displacements induced by twin-tunnel excavation "
    "under different layout patterns. Chinese Journal of Geotechnical Engineering. doi:10.11779/CJGE201902003",
    summary="Twin tunnels in an elastic half-plane, by alternation. The solution for one tunnel is sound. As we read "
    "it, the alternation passes movement on with the wrong sign, which turns the effect of interaction round.",
    figures=FIGURES,
    claims=CLAIMS,
    errata=ERRATA,
)
