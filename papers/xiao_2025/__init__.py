"""Xiao, Feng, Wang and Wang (2025): ground pressure from a shield's attitude deviation."""

from ..paper import Paper
from .claims import CLAIMS
from .errata import ERRATA
from .figures import FIGURES

PAPER = Paper(
    citation="Xiao, Feng, Wang and Wang (2025). Study on calculation method of additional earth pressure caused by "
    "shield attitude deviation in soft ground. Chinese Journal of Geotechnical Engineering 47(12). "
    "doi:10.11779/CJGE20240892",
    summary="The pressure that a shield adds when it runs off line. The trends hold, but the closed form is not a "
    "solution of elasticity, and is several times stiffer than an elastic model of the paper's own box.",
    figures=FIGURES,
    claims=CLAIMS,
    errata=ERRATA,
)
