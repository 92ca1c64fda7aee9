"""The paper's claims, tested on its own model unless they are about the real lining."""

import numpy as np
from scipy.optimize import brentq

from ...analytical.ring.methods import liang_law, limit_moments
from ..bench import Bench
from ..paper import Claim, Outcome, judged
from ..trends import falls, rises, within
from .cases import HALF_ANGLES, NINGBO, PRELOADS, bending_curve, longest_zone, shape, values_over, widest

_HELD = ("perimeter", "width", "height")


def _size(bench: Bench) -> Outcome:
    lining = bench.case(NINGBO).lining
    line = lining.centreline
    found = [line.crown_offset, 2 * line.half_width + lining.thickness, 2 * line.half_height + lining.thickness]
    return judged(within(found, [11.98, 11.50, 6.937], 1e-3), {"s, 2a and 2b (m)": found})


def _opening_moments(bench: Bench) -> Outcome:
    found = values_over(bench, "liang-2022", "opening_moment", ({"bolts.preload": p} for p in PRELOADS[1:]))
    return judged(within(found, [5950, 8920, 11_900], 1e-3), {"At 100, 150 and 200 kN (kN m)": found})


def _plateau(bench: Bench) -> Outcome:
    moments, stiffness, _ = bending_curve(bench, "liang-2022")
    first, second, third = limit_moments(liang_law(bench.case(NINGBO)))
    shut, slopes = moments <= first, np.diff(stiffness)
    steepest = moments[slopes.argmin()]
    holds = (
        first > 0 and np.ptp(stiffness[shut]) == 0 and falls(stiffness[~shut]) and second < min(1.1 * first, steepest)
    )
    return judged(holds, {"Limit moments (kN m)": [first, second, third], "Steepest at (kN m)": steepest})


def _levels_off(bench: Bench) -> Outcome:
    factors, found = (0.1, 1.0, longest_zone(bench)), {}
    for preload in (PRELOADS[0], PRELOADS[-1]):
        cases = ({"bolts.preload": preload, "joints.influence_factor": factor} for factor in factors)
        found[f"At λ = 0.1, 1 and χ = 1, with {preload:g} kN"] = values_over(bench, "liang-2022", "efficiency", cases)
    return judged(all(falls(each) and each[0] - each[1] > 3 * (each[1] - each[2]) for each in found.values()), found)


def _whole_ring_too_soft(bench: Bench) -> Outcome:
    whole = [{"joints.influence_factor": longest_zone(bench)}]
    (zone,), (solid,) = (values_over(bench, method, "efficiency", whole) for method in ("thick-wall", "fe-3d"))
    (given,) = values_over(bench, "thick-wall", "efficiency", [{}])
    return judged(
        zone < 0.95 * solid, {"Efficiency with χ = 1": zone, "Of the solid": solid, "With the case's λ": given}
    )


def _axis_and_zone(bench: Bench) -> Outcome:
    cases = ({"joints.influence_factor": factor} for factor in (0.1, 1.0, 2.0, longest_zone(bench)))
    angles = values_over(bench, "liang-2022", "neutral_axis_angle", cases)
    return judged(abs(angles[0] - angles[1]) < 1e-6 and falls(angles[1:]), {"At λ = 0.1, 1, 2 and χ = 1 (deg)": angles})


def _preload_stiffens(bench: Bench) -> Outcome:
    curves = np.array([bending_curve(bench, "liang-2022", {"bolts.preload": preload})[1] for preload in PRELOADS])
    gains = curves[-1] / curves[0]
    holds = rises(curves[:, 40]) and rises(curves[:, -1]) and gains[-1] - 1 < (gains[40] - 1) / 2
    return judged(holds, {"With 200 kN over none, at 20 and 100 MN m": gains[[40, -1]]})


def _axis_and_preload(bench: Bench) -> Outcome:
    angles = values_over(bench, "liang-2022", "neutral_axis_angle", ({"bolts.preload": p} for p in (0, 100, 200, 300)))
    return judged(falls(angles) and falls(np.diff(angles)), {"At 0, 100, 200 and 300 kN (deg)": angles})


def _flatter_is_softer(bench: Bench) -> Outcome:
    found = {
        f"a constant {held}": values_over(
            bench, "liang-2022", "efficiency", (shape(bench, q, 78, held) for q in (1, 1.5, 2, 3, 4))
        )
        for held in _HELD
    }
    holds = {name: falls(each) and each[-1] < each[0] / 2 for name, each in found.items()}
    return judged(holds, {f"At a/b = 1, 1.5, 2, 3 and 4, with {name}": each for name, each in found.items()})


def _circle(bench: Bench) -> Outcome:
    circle = shape(bench, 1, 78)
    found = values_over(bench, "liang-2022", "efficiency", [circle, circle | {"bolts.preload": 0}])
    return judged(np.allclose(found, [0.93, 0.05], rtol=0, atol=0.005), {"At equal perimeter": found})


def _kink(bench: Bench, half_angle: float, held: str) -> float:
    """The width over height at which the axis leaves the side arcs, at φ = α; NaN if it does not."""

    def beyond(ratio: float) -> float:
        case = shape(bench, ratio, half_angle, held)
        return values_over(bench, "liang-2022", "neutral_axis_angle", [case])[0] - half_angle

    if not beyond(1.0) < 0 < beyond(widest(half_angle)):
        return np.nan
    return brentq(beyond, 1.0, widest(half_angle), xtol=1e-3, full_output=True)[0]


def _kinks(bench: Bench) -> Outcome:
    readings = ("perimeter", "height")  # at a constant width the flattest side arcs would be thinner than the wall
    found = {f"a constant {held}": [_kink(bench, angle, held) for angle in HALF_ANGLES] for held in readings}
    holds = {name: np.isfinite(kinks).tolist() == [True, True, False] for name, kinks in found.items()}
    return judged(holds, {f"a/b at the kink for 68°, 78° and 88°, with {name}": each for name, each in found.items()})


CLAIMS = (
    Claim(
        name="size",
        text="The four arcs give the section's published size.",
        section="Table 1",
        rule="Each is within 0.1 %.",
        test=_size,
        published="11.98, 11.50 and 6.937 m",
    ),
    Claim(
        name="plateau",
        text="The stiffness holds until the joint opens, then falls in a reverse S. M2 is close to M1.",
        figures=(11,),
        rule="It is constant up to M1 and falls beyond it, most steeply past M2, which is within 10 % of M1.",
        test=_plateau,
    ),
    Claim(
        name="levels-off",
        text="The efficiency falls steeply up to λ = 1, and then levels off.",
        figures=(12,),
        rule="With and without preload, the fall before λ = 1 is over three times that after it.",
        test=_levels_off,
    ),
    Claim(
        name="whole-ring-too-soft",
        text="A joint zone as long as the ring, as Shiba takes it, makes the lining too soft.",
        figures=(12,),
        rule="With χ = 1 the efficiency is over 5 % below that of an elastic solid.",
        test=_whole_ring_too_soft,
    ),
    Claim(
        name="axis-and-zone",
        text="The neutral axis stands still up to λ = 1, and then moves towards the open side.",
        figures=(13,),
        rule="Its angle is constant, and then falls.",
        test=_axis_and_zone,
    ),
    Claim(
        name="opening-moments",
        text="The joint opens at the published moments.",
        figures=(14,),
        rule="Each is within 0.1 %, which is their rounding.",
        test=_opening_moments,
        published="5950, 8920 and 11,900 kN m",
    ),
    Claim(
        name="preload-stiffens",
        text="Preload stiffens the lining, and the curves draw together at large moments.",
        figures=(14,),
        rule="More preload is stiffer at 20 and at 100 MN m, and the gain has at least halved between them.",
        test=_preload_stiffens,
    ),
    Claim(
        name="axis-and-preload",
        text="Preload moves the neutral axis towards the open side, slowly at first and then fast.",
        figures=(15,),
        rule="Its angle falls, by more at each step.",
        test=_axis_and_preload,
    ),
    Claim(
        name="flatter-is-softer",
        text="With preload, the efficiency falls far as the section flattens.",
        figures=(16,),
        rule="It falls at each step, to under half. The paper does not say what is held constant.",
        test=_flatter_is_softer,
    ),
    Claim(
        name="circle",
        text="A circle has the published efficiencies, with and without preload.",
        figures=(16,),
        rule="Both round to them. The paper does not give the circle's radius.",
        test=_circle,
        published="0.93 and 0.05",
    ),
    Claim(
        name="kinks",
        text="As the section flattens, the neutral axis moves towards the compressed side, with a kink unless α = 88°.",
        figures=(17,),
        rule="The angle passes α for 68° and 78° only. The paper does not say what is held constant.",
        test=_kinks,
    ),
)
