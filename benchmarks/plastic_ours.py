"""The benchmark's hole by fe-plastic's own plane-strain model, and the twin tunnels' verdicts."""

import numpy as np

from tunnelcheck import cross_check, load_case
from tunnelcheck.numerical.plastic.dig import Works
from tunnelcheck.numerical.plastic.sites import quarter_site

HOLE = load_case("plastic-hole").with_values({"soil.poissons_ratio": 0.3})
OPENING = HOLE.openings[0]


def convergence(angles: np.ndarray, fine_to: float, rim: float, *, sectors: int, step: float) -> np.ndarray:
    works = Works(quarter_site(OPENING, sectors, step, fine_to, 0.0, rim), 1, lambda step: None)
    works.release({})
    section = works.site.section
    nodes = section.nodes_on("wall-1")
    places, movement = section.space.points[nodes] @ [1, 1j], works.state.movement[section.unknowns[nodes]] @ [1, 1j]
    order = np.argsort(np.angle(places))
    return np.interp(angles, np.angle(places[order]), -(movement / places).real[order])


def verdict(example: str) -> bool:
    check = cross_check(example)
    return check.passed and all(each.verdict != "inconclusive" for each in check.worst_by_pair())
