"""The paper's claims. Trends and published values are tested on its own formula."""

from functools import partial

import numpy as np

from ..bench import Bench
from ..paper import Claim, Outcome, judged
from ..trends import falls, nearest_to_points, proportional, rises, within
from .cases import DIRECTIONS, SECTIONS, SOILS, STUDIES, base_pressures, extreme_ratios


def _directions(bench: Bench) -> Outcome:
    found = [bench.case(section).offset.direction for section in SECTIONS.values()]
    return judged(np.allclose(found, [134, 249.2], rtol=0, atol=0.05), {"Directions (deg)": found})


def _base_pressure(bench: Bench) -> Outcome:
    found = {f"a diameter of {size:g} m": base_pressures(bench, "sand", size) for size in (16.0, 15.5)}
    holds = {name: within(pressures, [352.3, 141.8], 0.01) for name, pressures in found.items()}
    return judged(holds, {f"Crown and springline with {name} (kPa)": pressures for name, pressures in found.items()})


def _stiffnesses(bench: Bench) -> np.ndarray:
    """A row for each soil: the paper's, and the box's."""
    cases = [bench.case(base, {"offset.direction": 0.0}) for base in SOILS.values()]
    return np.array(
        [[bench.value(case, name, "radial_stiffness") for name in ("xiao-2025", "fe-box")] for case in cases]
    )


def _follows_the_box(bench: Bench) -> Outcome:
    paper, box = _stiffnesses(bench).T
    return judged(within(paper, box, 0.05), {"The formula in sand and clay (kPa/m)": paper, "The box (kPa/m)": box})


def _gap_in_kilopascals(bench: Bench) -> Outcome:
    paper, box = _stiffnesses(bench).T
    gaps = np.abs(paper - box) / 100
    holds = {f"offsets of {size} cm": size * gaps.max() <= 26 for size in (1, 5)}
    return judged(holds, {"Gap in sand and clay (kPa for each cm)": gaps})


def _field_pressure(figure: int, least: float, bench: Bench) -> Outcome:
    added = bench.column(bench.case(SECTIONS[figure]), "xiao-2025", "ring", "added_pressure")[1].max()
    return judged(added >= least, {"Largest added pressure (kPa)": added})


def _nearer_the_gauges(bench: Bench) -> Outcome:
    def curves(figure: int) -> dict[str, tuple[np.ndarray, np.ndarray]]:
        columns = {"the corrected pressure": "pressure", "Terzaghi's pressure": "base_pressure"}
        return {name: bench.column(bench.case(SECTIONS[figure]), "xiao-2025", "ring", c) for name, c in columns.items()}

    return nearest_to_points(bench, tuple(SECTIONS), "kPa", curves)


def _trend(figure: int, bench: Bench) -> Outcome:
    along, ratios = np.array(STUDIES[figure].values), extreme_ratios(bench, figure, "xiao-2025", 0.0)
    slopes = np.diff(ratios) / np.diff(along)
    if figure in (12, 14):
        holds = proportional(along, ratios)
    elif figure == 13:
        holds = falls(ratios) and rises(slopes)
    else:
        bow = np.abs(ratios - np.interp(along, along[[0, -1]], ratios[[0, -1]])).max()
        holds = rises(ratios) and (rises(slopes) if figure == 15 else bow < 0.1 * np.ptp(ratios))
    return judged(
        holds, {f"Ratio at {', '.join(f'{v:g}' for v in along)} {STUDIES[figure].axis.unit or 'D'} (%)": ratios}
    )


def _last_values(figure: int, published: tuple[float, ...], bench: Bench) -> Outcome:
    last = np.array(STUDIES[figure].values[-1:])
    found = [extreme_ratios(bench, figure, "xiao-2025", direction, last)[0] for direction in DIRECTIONS]
    return judged(within(found, published, 0.05), {"Towards 0°, 45° and 90°, on assumed inputs (%)": found})


_TRENDS = {
    12: ("grows in proportion to the offset", "Ratio over offset is constant to 0.1 %."),
    13: ("falls with the cover, ever more slowly", "It falls at each step, and its slope flattens."),
    14: ("grows in proportion to the ground's modulus", "Ratio over modulus is constant to 0.1 %."),
    15: ("grows ever faster with the friction angle", "It rises at each step, and its slope steepens."),
    16: ("grows roughly linearly with the cohesion", "It rises, and leaves its chord by under a tenth of the rise."),
}
_VALUES = {12: ("an offset of 10 cm", (54.25, 40.37, 34.20)), 16: ("a cohesion of 50 kPa", (24.16, 21.22, 20.71))}

CLAIMS = (
    Claim(
        name="follows-the-box",
        text="The closed form follows a numerical model of the same ground.",
        figures=(8, 9),
        rule="Its stiffness is within 5 % of our elastic box's, in both soils.",
        test=_follows_the_box,
    ),
    Claim(
        name="gap-in-kilopascals",
        text="The closed form and the numerical model differ by 26 kPa at most.",
        figures=(8, 9),
        rule="The amplitudes differ by no more than that. The paper's text does not give its offsets.",
        test=_gap_in_kilopascals,
        published="0.1 to 26 kPa",
    ),
    Claim(
        name="base-pressure",
        text="In the sand, the base pressures are those that the paper's percentages imply.",
        section="Section 3.2",
        rule="Terzaghi's pressure is within 1 % of both. We chose its variant for matching the first.",
        test=_base_pressure,
        published="352.3 and 141.8 kPa, implied",
    ),
    Claim(
        name="directions",
        text="The offsets at the two field sections point as the paper says.",
        figures=tuple(SECTIONS),
        rule="To 0.05°, from the printed components.",
        test=_directions,
        published="134° and 249.2°",
    ),
    *(
        Claim(
            name=f"field-pressure-{figure}",
            text=f"At field section {figure - 9} the offset accounts for the gap to Terzaghi's pressure.",
            figures=(figure,),
            rule="Somewhere the formula adds as much as the paper's errors imply, with the assumed soil.",
            test=partial(_field_pressure, figure, least),
            published=f"at least {least} kPa, implied",
        )
        for figure, least in ((10, 130.9), (11, 85.2))
    ),
    Claim(
        name="nearer-the-gauges",
        text="The corrected pressure lies nearer to the gauges than Terzaghi's does.",
        figures=tuple(SECTIONS),
        rule="Its RMS distance from the points is the smaller.",
        test=_nearer_the_gauges,
    ),
    *(
        Claim(
            name=f"trend-{figure}",
            text=f"The change ratio {text}.",
            figures=(figure,),
            rule=rule,
            test=partial(_trend, figure),
        )
        for figure, (text, rule) in _TRENDS.items()
    ),
    *(
        Claim(
            name=f"values-{figure}",
            text=f"The change ratios at {place} are those of the paper's text.",
            figures=(figure,),
            rule="All three are within 5 %.",
            test=partial(_last_values, figure, values),
            published=f"{', '.join(f'{value:.2f}' for value in values)} %",
        )
        for figure, (place, values) in _VALUES.items()
    ),
)
