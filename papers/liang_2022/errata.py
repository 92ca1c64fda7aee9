"""The printed forms, and what each does for the Ningbo ring. The symbols are the paper's."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from ...analytical.ring.methods import liang_law
from ..bench import Bench
from ..paper import LEFT_OPEN, OUR_COPY, Erratum
from .cases import NINGBO, longest_zone, values_over


def _symbols(bench: Bench) -> tuple[float, float, float, float, float]:
    """R1, R2, s, β and b′."""
    line = bench.case(NINGBO).lining.centreline
    return line.side_radius, line.crown_radius, line.crown_offset, math.pi / 2 - line.side_half_angle, line.half_height


def _integral(function: Callable[[np.ndarray], np.ndarray], start: float, end: float) -> float:
    points, weights = np.polynomial.legendre.leggauss(24)
    return float(weights @ function(start + (end - start) * (points + 1) / 2)) * (end - start) / 2


def _eq_35(only_the_height: bool, bench: Bench) -> tuple[float, float]:
    case, (r1, r2, s, beta, b) = bench.case(NINGBO), _symbols(bench)
    top = 4 * beta * s**2 * r2 - 8 * s * r2**2 * math.sin(beta) + (math.sin(2 * beta) + 2 * beta) * (r2**3 - r1**3)
    top = case.axial_force * (top + math.pi * r1**3)
    arcs, circle = 4 * beta * (r2 - r1), 2 * math.pi * r1
    outer = b + case.lining.thickness / 2
    printed = outer * (arcs + circle) if only_the_height else outer * arcs + circle
    return top / printed, top / (b * (arcs + circle))


def _eq_36(bench: Bench) -> tuple[float, float]:
    case, (r1, r2, s, beta, _) = bench.case(NINGBO), _symbols(bench)
    law, wall = liang_law(case), case.lining.youngs_modulus * case.lining.thickness
    bolts = wall * law.tension_ratio / (1 - law.tension_ratio)  # kr lb
    sine, cosine = math.sin(beta), math.cos(beta)
    top = 2 * math.pi * r1**3 * (wall + bolts) + 2 * beta * wall * (2 * s**2 * r2 - 2 * r1**3 + r2**3)
    top += 4 * beta * bolts * (2 * s**2 * r2 - r1**3 + r2**3) - 8 * s * r2**2 * sine * (wall + 2 * bolts)
    top += math.sin(2 * beta) * (wall * (2 * r1 * r2**2 + r2**3 - 2 * r1**3) + 2 * bolts * (r2**3 - r1**3))
    sides = (math.pi - 2 * beta) * r1
    bottom = 4 * wall * r2 * (r2 * sine - s * beta)
    bottom += 4 * r1 * cosine * (wall * (sides + r2 * beta) + bolts * (sides + 2 * r2 * beta))
    stray = beta * wall * r1 * cosine
    return case.axial_force * (top + stray) / bottom, case.axial_force * (top - 4 * s * r2 * stray) / bottom


def _eq_4(bench: Bench) -> tuple[float, float]:
    """As the joint opens, the stress falls linearly from y = b to zero at y = −b."""
    case, (r1, r2, s, beta, b) = bench.case(NINGBO), _symbols(bench)
    b += case.lining.thickness / 2
    near = _integral(lambda g: (b + r2 * np.cos(g) - s) * (r2 * np.cos(g) - s) * r2, 0, beta)
    sides = _integral(lambda g: (b + r1 * np.cos(g)) * r1**2 * np.cos(g), beta, math.pi - beta)
    far = _integral(lambda g: (b - r2 * np.cos(g) + s) * (r2 * np.cos(g) - s) * r2, 0, beta)
    gradient = case.axial_force / (b * ((math.pi - 2 * beta) * r1 + 2 * beta * r2))
    return gradient * (near + sides + far), gradient * (near + sides - far)


def _first_moments(bench: Bench, factor: float, side: int, end: int) -> tuple[float, float]:
    """Over the thickness: of the large arc and of the side arcs, on the shut (+1) or open (-1) side of the axis."""
    r1, r2, s, beta, _ = _symbols(bench)
    (x,) = side * values_over(bench, "liang-2022", "neutral_axis", [{"joints.influence_factor": factor}])
    limit = math.pi / 2 + end * math.asin(np.clip(x / r1, -1, 1))
    large = 2 * _integral(lambda g: (r2 * np.cos(g) - s - x) * r2, 0, beta)
    return large, 2 * _integral(lambda g: (r1 * np.cos(g) - x) * r1, beta, limit)


def _eq_13(bench: Bench) -> tuple[float, float]:
    return sum(_first_moments(bench, 0.5, 1, 1)), sum(_first_moments(bench, 0.5, 1, -1))


def _eq_18(bench: Bench) -> tuple[float, float]:
    large, sides = _first_moments(bench, 2.0, -1, -1)
    return large + sides / 2, large + sides


def _axis_on_large_arc(bench: Bench) -> tuple[float, float]:
    angle, axis = (
        values_over(bench, "liang-2022", n, [{"bolts.preload": 0}])[0] for n in ("neutral_axis_angle", "neutral_axis")
    )
    return _symbols(bench)[0] * math.sin(math.radians(angle)), axis


def _efficiencies(printed: Callable[[Bench], dict[str, object]], bench: Bench) -> tuple[float, float]:
    first, second = values_over(bench, "liang-2022", "efficiency", [printed(bench), {}])
    return first, second


def _ratio(bench: Bench) -> tuple[float, float]:
    lining = bench.case(NINGBO).lining
    line, half = lining.centreline, lining.thickness / 2
    return (line.half_width + half) / (line.half_height + half), line.half_width / line.half_height


_OPENING = "Opening moment (kN m)"

ERRATA = (
    Erratum(
        place="Eq. 1, Table 2",
        printed="A bolt of 30 mm, but the stiffness of its 561 mm² stress area",
        corrected="We take the table's stiffness",
        origin=LEFT_OPEN,
        quantity="Efficiency",
        effect=partial(_efficiencies, lambda bench: {"bolts.diameter": 0.03}),
    ),
    Erratum(
        place="Eq. 4",
        printed="The third integral is added",
        corrected="It is subtracted",
        origin=OUR_COPY,
        quantity="Opening moment, with the printed b (kN m)",
        effect=_eq_4,
    ),
    Erratum(place="Eqs 5, 24", printed="/Es t […], and E", corrected="All in the denominator, and Es", origin=OUR_COPY),
    Erratum(
        place="Section 1.1",
        printed="x = R1 sin φ everywhere",
        corrected="R2 sin φ − s on the large arcs, as the later equations need",
        origin=LEFT_OPEN,
        quantity="Neutral axis without preload (m)",
        effect=_axis_on_large_arc,
    ),
    Erratum(
        place="Eqs 13, 14, 18",
        printed="The compression is integrated to π/2 + φ",
        corrected="To π/2 − φ, as in eq. 15",
        origin=OUR_COPY,
        quantity="First moment of the shut part, over the thickness (m²)",
        effect=_eq_13,
    ),
    Erratum(
        place="Eq. 18",
        printed="A factor 1/λ on the first bolt term",
        corrected="None, as in the second term and in eq. 19",
        origin=OUR_COPY,
        quantity="First moment of the open part at λ = 2, over the thickness (m²)",
        effect=_eq_18,
    ),
    Erratum(
        place="Eq. 35",
        printed="The denominator ends in 2π R1",
        corrected="2π R1 b′, as its dimensions require",
        origin=OUR_COPY,
        quantity=_OPENING,
        effect=partial(_eq_35, False),
    ),
    Erratum(
        place="Eqs 2 to 4, 35",
        printed="The outer half height b",
        corrected="The centreline's b′, which gives the paper's own values",
        origin=OUR_COPY,
        quantity=_OPENING,
        effect=partial(_eq_35, True),
    ),
    Erratum(
        place="Eqs 36, 37",
        printed="β Es R1 t cos β stands before the factor −4 s R2",
        corrected="It stands inside that bracket",
        origin=OUR_COPY,
        quantity="Second limit moment (kN m)",
        effect=_eq_36,
    ),
    Erratum(
        place="Eqs 38, 39",
        printed="β d",
        corrected="β s",
        origin=OUR_COPY,
        quantity="Not measured: d is undefined, so the printed form has no value.",
    ),
    Erratum(
        place="Eq. 40",
        printed="a/b of the outer face",
        corrected="a′/b′ of the centreline",
        origin="In the paper.",
        quantity="Width over height",
        effect=_ratio,
    ),
    Erratum(
        place="Section 3",
        printed="χ = 0.2 and λ ≈ 0.5, which eq. 34 does not allow together",
        corrected="We take λ = 0.5",
        origin="In the paper.",
        quantity="Efficiency",
        effect=partial(_efficiencies, lambda bench: {"joints.influence_factor": 0.2 * longest_zone(bench)}),
    ),
    Erratum(
        place="Sections 3.1, 3.4",
        printed="φ = 90° when shut, and φ = 88°",
        corrected="−90°, and α = 88°",
        origin=OUR_COPY,
    ),
)
