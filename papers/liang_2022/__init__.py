"""Liang et al. (2022): the bending stiffness of a bolted, quasi-rectangular lining."""

from ..paper import Paper
from .claims import CLAIMS
from .errata import ERRATA
from .figures import FIGURES

PAPER = Paper(
    citation="Liang et al. (2022). Analytical solution for longitudinal equivalent bending stiffness of "
    "quasi-rectangular shield tunnels. Chinese Journal of Geotechnical Engineering. doi:10.11779/CJGE202202002",
    summary="The bending stiffness of preloaded, bolted rings. The algebra is right. The length of the joint zone, an "
    "empirical input, moves the answer more than anything else, and an elastic solid does not support its value.",
    figures=FIGURES,
    claims=CLAIMS,
    errata=ERRATA,
)
