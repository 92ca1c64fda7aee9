"""The printed forms, and what each does in the paper's sand."""

from functools import partial

from ..bench import Bench
from ..paper import OUR_COPY, THE_PAPER, Erratum
from .cases import SOILS, base_pressures


def _stiffnesses(radii: float, bench: Bench) -> tuple[float, float]:
    """The paper's and the exact one, with the ground held at this many radii."""
    case = bench.case(SOILS["sand"], {"outer_radius": radii * bench.case(SOILS["sand"]).tunnel.radius})
    paper, exact = (bench.value(case, name, "radial_stiffness") for name in ("xiao-2025", "annulus"))
    return paper, exact


def _outer_influence(bench: Bench) -> tuple[float, float]:
    near, far = _stiffnesses(2, bench), _stiffnesses(50, bench)
    return near[0] / far[0], near[1] / far[1]


def _sign(bench: Bench) -> tuple[float, float]:
    paper, _ = _stiffnesses(5, bench)
    return -paper, paper


def _interfaces(bench: Bench) -> tuple[float, float]:
    cases = (bench.case(SOILS["sand"], {"interface": kind}) for kind in ("bonded", "smooth"))
    bonded, smooth = (bench.value(case, "fe-box", "radial_stiffness") for case in cases)
    return bonded, smooth


def _clay_basis(bench: Bench) -> tuple[float, float]:
    sand, clay = (base_pressures(bench, soil, 16.0)[1] for soil in SOILS)
    return sand, clay


ERRATA = (
    Erratum(
        place="Eq. 13",
        printed="D = −(1 − ν′) B/2",
        corrected="B = −(1 − ν′) D/2, which the shear strain requires",
        origin=THE_PAPER,
        quantity="Stiffness with the ground held at 5 radii (kPa/m)",
        effect=partial(_stiffnesses, 5),
    ),
    Erratum(
        place="Eqs 8, 16",
        printed="No logarithm, and ground at rest at infinity",
        corrected="A net force keeps the logarithm, so infinite ground has no stiffness",
        origin=THE_PAPER,
        quantity="Stiffness with the ground held at 10,000 radii (kPa/m)",
        effect=partial(_stiffnesses, 1e4),
    ),
    Erratum(
        place="Eqs 17, 18",
        printed="Stress and movement both vanish at the outer radius",
        corrected="Only the movement does: that boundary carries the force",
        origin=THE_PAPER,
        quantity="Stiffness at 2 radii over that at 50",
        effect=_outer_influence,
    ),
    Erratum(
        place="Eqs 1, 19, 20",
        printed="The stiffness is σr/ur, with tension positive",
        corrected="−σr/ur at the wall",
        origin="A matter of convention: the text has the pressure rise on the leading side.",
        quantity="The paper's stiffness at 5 radii (kPa/m)",
        effect=_sign,
    ),
    Erratum(place="Eq. 6", printed="(1 − 3ν′) C r²", corrected="(5 + ν′) C r²; the paper takes C = 0", origin=OUR_COPY),
    Erratum(place="Eqs 5, 6", printed="+ H, and + Hθ + K", corrected="+ H cos θ, and − H sin θ", origin=OUR_COPY),
    Erratum(
        place="Assumption 2",
        printed="No slip at the wall, though eq. 9 has no shear there",
        corrected="One or the other; we follow eq. 9",
        origin="In the paper.",
        quantity="Stiffness of the box (kPa/m)",
        effect=_interfaces,
    ),
    Erratum(
        place="Section 3.2",
        printed="22.79 kPa is 15.37 %",
        corrected="21.79 kPa is, as the paper's other pairs show",
        origin=OUR_COPY,
        quantity="Base pressure that the pair implies (kPa)",
        effect=lambda bench: (22.79 / 0.1537, 21.79 / 0.1537),
    ),
    Erratum(
        place="Section 3.2, clay",
        printed="Its percentages are on the sand's base pressure",
        corrected="On the clay's own",
        origin=THE_PAPER,
        quantity="Base pressure at the springline (kPa)",
        effect=_clay_basis,
    ),
    Erratum(
        place="Section 3.3",
        printed="Errors of 41.04 % and 1.77 % at one gauge, on different bases",
        corrected="Both on the first one's basis",
        origin="In the paper's numbers; we cannot tell which basis was meant.",
        quantity="The second error (%)",
        effect=lambda bench: (1.77, 8.34 / (139.28 / 41.04)),
    ),
    Erratum(
        place="Figs 12, 16",
        printed="24.16 % at 5 cm and c = 50 kPa, but 54.25 % at 10 cm and c = 30 kPa",
        corrected="The ratio is linear in the offset and rises with c, so the first is at least half the second",
        origin="In the paper's numbers; we cannot tell which is meant.",
        quantity="Change ratio at 5 cm (%)",
        effect=lambda bench: (24.16, 54.25 / 2),
    ),
)
