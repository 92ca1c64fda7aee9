"""The paper's claims, tested on the sound solution unless they are about its own method."""

import math
from functools import partial

import numpy as np

from ...problems.ground.problem import GroundMovement
from ..bench import Bench
from ..paper import Claim, Outcome, judged
from ..trends import falls, nearest_to_points, rises
from .cases import OFFSETS, SPACINGS, TROUGHS, oblique, parallel, peak_line, settlement_at, trough


def _peak_change(bench: Bench, case: GroundMovement, method: str) -> float:
    """Over superposition, in per cent."""
    together, alone = (bench.value(case, name, "peak_settlement") for name in (method, "superposition"))
    return 100 * (together / alone - 1)


def _interaction_deepens(figure: int, bench: Bench) -> Outcome:
    sound, paper = (_peak_change(bench, bench.case(TROUGHS[figure]), name) for name in ("series", "zhang-2019"))
    return judged(sound > 0, {"Peak over superposition, sound (%)": sound, "By the paper's alternation (%)": paper})


def _summits(bench: Bench, figure: int) -> np.ndarray:
    case = bench.case(TROUGHS[figure])
    x = case.middle + 2 * max(abs(tunnel.x - case.middle) for tunnel in case.tunnels) * np.linspace(-1, 1, 1201)
    settlement = settlement_at(bench, case, "series", x, 0.0)
    return x[1:-1][(settlement[1:-1] > settlement[:-2]) & (settlement[1:-1] >= settlement[2:])].round(9)


def _one_peak(figure: int, bench: Bench) -> Outcome:
    summits = _summits(bench, figure)
    return judged(summits.size == 1, {"Peaks at x (m)": summits})


def _peaks_near_axes(figure: int, bench: Bench) -> Outcome:
    summits, tunnels = _summits(bench, figure), bench.case(TROUGHS[figure]).tunnels
    near = summits.size and all(np.abs(summits - tunnel.x).min() <= tunnel.radius for tunnel in tunnels)
    return judged(near, {"Peaks at x (m)": summits, "Axes at x (m)": [tunnel.x for tunnel in tunnels]})


def _half_width(bench: Bench, method: str) -> float:
    x, uy = trough(bench, 6, method)
    flank = slice(int(uy.argmin()), None)
    return float(np.interp(uy.min() / 2, np.maximum.accumulate(uy[flank]), x[flank]))


def _wider(bench: Bench) -> Outcome:
    widths = [_half_width(bench, method) for method in ("series", "superposition", "zhang-2019")]
    return judged(widths[0] > widths[1], {"Half-width by the sound solution, superposition and the paper (m)": widths})


def _lean(bench: Bench) -> Outcome:
    angles = []
    for spacing in SPACINGS:
        x, depth = peak_line(bench, case := parallel(bench, spacing), "series", 1, 11)
        angles.append(math.degrees(math.atan2(depth[0] - depth[-1], x[-1] - case.tunnels[0].x)))
    holds = rises(angles) and angles[1] < 85 < angles[2]
    return judged(holds, {"Slope from crown to surface at 1.5, 3, 6 and 10 D (deg)": angles})


def _interaction_fades(bench: Bench) -> Outcome:
    changes = [_peak_change(bench, parallel(bench, spacing), "series") for spacing in SPACINGS]
    case = parallel(bench, SPACINGS[-1])
    together, alone = (bench.column(case, name, "surface", "settlement")[1] for name in ("series", "superposition"))
    gap = 100 * np.abs(together - alone).max() / together.max()
    return judged(
        gap < 1, {"Largest effect at 10 D (% of the peak)": gap, "On the peak at 1.5, 3, 6 and 10 D (%)": changes}
    )


def _on_walls(bench: Bench, side: int) -> np.ndarray:
    """Settlement of the crowns (side -1) or the inverts (+1): a row for each tunnel, a column for each spacing."""
    cases = [oblique(bench, offset) for offset in OFFSETS]
    return np.transpose(
        [
            [settlement_at(bench, case, "series", t.x, t.axis_depth + side * t.radius) for t in case.tunnels]
            for case in cases
        ]
    )


def _crowns(bench: Bench) -> Outcome:
    upper, lower = _on_walls(bench, -1)
    return judged(falls(upper) and falls(lower), {"Upper crown (mm)": upper, "Lower crown (mm)": lower})


def _inverts(bench: Bench) -> Outcome:
    upper, lower = -_on_walls(bench, 1)
    return judged(rises(upper) and rises(lower), {"Upper invert (mm)": upper, "Lower invert (mm)": lower})


def _meets_the_walls(bench: Bench) -> Outcome:
    misfit = 100 * bench.solve(bench.case(TROUGHS[4]), "zhang-2019").fact("wall_misfit")
    return judged(misfit < 1, {"Miss, over the largest convergence (%)": misfit})


def _nearer_the_measurements(bench: Bench) -> Outcome:
    return nearest_to_points(
        bench,
        tuple(TROUGHS),
        "mm",
        lambda n: {name: trough(bench, n, name) for name in ("zhang-2019", "superposition")},
    )


CLAIMS = (
    *(
        Claim(
            name=f"interaction-deepens-{figure}",
            text=f"Interaction makes the trough of Fig. {figure} deeper than superposition does.",
            figures=(figure,),
            rule="The sound peak exceeds the superposed one.",
            test=partial(_interaction_deepens, figure),
        )
        for figure in TROUGHS
    ),
    *(
        Claim(
            name=f"one-peak-{figure}",
            text=f"The trough of Fig. {figure} has a single peak.",
            figures=(figure,),
            rule="The surface settlement has one maximum.",
            test=partial(_one_peak, figure),
        )
        for figure in (4, 6)
    ),
    *(
        Claim(
            name=f"peaks-near-axes-{figure}",
            text=f"The trough of Fig. {figure} is deepest near the two axes.",
            figures=(figure,),
            rule="A maximum lies within one radius of each axis.",
            test=partial(_peaks_near_axes, figure),
        )
        for figure in (5, 7)
    ),
    Claim(
        name="wider",
        text="Interaction widens the trough of Fig. 6.",
        figures=(6,),
        rule="At half its depth the sound trough is wider than the superposed one.",
        test=_wider,
    ),
    Claim(
        name="nearer-the-measurements",
        text="The alternation lies nearer to the measurements than superposition does.",
        figures=tuple(TROUGHS),
        rule="Its RMS distance from the points is the smaller.",
        test=_nearer_the_measurements,
    ),
    Claim(
        name="meets-the-walls",
        text="The alternation ends with both walls in their prescribed shape.",
        section="Section 2",
        rule="In the case of Fig. 4, each wall is within 1 % of its convergence and a translation.",
        test=_meets_the_walls,
    ),
    Claim(
        name="lines-lean",
        text="The lines of largest settlement lean towards each other, and stand upright by six diameters.",
        figures=(8,),
        rule="They steepen with the spacing, and pass 85° between 3 and 6 D.",
        test=_lean,
    ),
    Claim(
        name="interaction-fades",
        text="At ten diameters the tunnels no longer interact.",
        figures=(8,),
        rule="The trough is within 1 % of the superposed one.",
        test=_interaction_fades,
    ),
    Claim(
        name="crowns",
        text="Both crowns settle less as oblique tunnels move apart.",
        figures=(9,),
        rule="Each falls from each spacing to the next.",
        test=_crowns,
    ),
    Claim(
        name="inverts",
        text="Both inverts heave more as oblique tunnels move apart.",
        figures=(9,),
        rule="Each rises from each spacing to the next.",
        test=_inverts,
    ),
)
