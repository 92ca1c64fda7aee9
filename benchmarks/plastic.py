"""Ground that yields: a hole against OpenGeoSys and NGSolve, and what yielding adds to a verdict's time."""

import math
from collections.abc import Iterator
from itertools import product

import numpy as np
from contest import Entry, Row, Side, best_entry, fresh_process, median_seconds, peak_megabytes
from plastic_ours import HOLE, OPENING, verdict

from tunnelcheck.analytical.plastic.support import equivalent_circle

_ANGLES = np.radians(np.arange(0.0, 91, 5))
_FINE_TO = 3.0  # radii, for every side. The plastic front is at 2.72, and no mesh is told so
_STEPS = (0.3, 0.22, 0.16, 0.125, 0.1, 0.08, 0.06, 0.045)  # between rings, over their radius
_SECTORS = {1e-3: (3, 4), 1e-4: (5, 8)}  # of the quarter, by the error


def rows() -> Iterator[Row]:
    circle, _ = equivalent_circle([OPENING])
    exact, soil = circle.convergence(OPENING.support_pressure), HOLE.ground.strata[0].soil
    hole = {key: getattr(soil, key) for key in ("youngs_modulus", "poissons_ratio", "cohesion")}
    hole["relief"] = circle.initial_stress - OPENING.support_pressure

    def error_of(result: np.ndarray) -> float:
        return float(np.abs(result / exact - 1).max())

    for peer, module, allowed, choices, target, aim in (
        ("OpenGeoSys", "plastic_ogs", 1e-3, [{"steps": 3}, {"steps": 4}], 0.5, 0.2),
        ("OpenGeoSys", "plastic_ogs", 1e-4, [{"steps": 3}, {"steps": 4}], 0.5, 0.2),
        ("NGSolve", "plastic_ngsolve", 1e-3, [{"order": 3}, {"order": 4}], 2.0, 1.0),
        ("NGSolve", "plastic_ngsolve", 1e-4, [{"order": 3}, {"order": 4}], 2.0, 1.0),
    ):
        ladders = [
            [{"radii": _radii(step, quickening, allowed), "sectors": sectors} | choice for step in _STEPS]
            for choice, quickening, sectors in product(choices, (0.5, 0.9), _SECTORS[allowed])
        ]
        sizes = [[{"sectors": sectors, "step": step} for step in _STEPS] for sectors in _SECTORS[allowed]]
        inputs = _ANGLES, _FINE_TO, _rim(allowed)
        ours = best_entry(Side("plastic_ours.convergence", inputs, sizes), error_of, allowed)
        theirs = best_entry(Side(f"{module}.convergence", (hole, _ANGLES), ladders), error_of, allowed)
        own, peers = median_seconds(ours, theirs)
        name = f"Plastic hole, error {allowed:.0e}, against {peer}".replace("e-0", "e-")
        chosen = Entry(theirs.side, {**theirs.settings, "radii": len(theirs.settings["radii"])}, theirs.error)
        note = f"{1e3 * own:.1f} ms ({ours}) against {1e3 * peers:.1f} ms ({chosen})"
        yield Row(name, own / peers, target, ours.error, theirs.error, aim, note)

    entries = (Entry(Side("plastic_ours.verdict", (name,)), {}, 0.0) for name in ("twin-tunnels-clay", "twin-tunnels"))
    clay, elastic = median_seconds(*entries, count=3)
    yield Row("Twin tunnels' verdict, in clay over elastic", clay / elastic, 20, note=f"{clay:.1f} s, {elastic:.2f} s")
    with fresh_process() as process:
        yield Row("Peak memory of the verdict in clay, in GB", process.submit(_peak_of_clay).result() / 1e3, 1.0)


def _rim(allowed: float) -> float:
    """Every side's free rim, over the radius of the fine rings: just far enough to cost a tenth of the error."""
    return math.sqrt(30 / allowed)


def _radii(step: float, quickening: float, allowed: float) -> list[float]:
    """A peer's rings."""
    fine = math.log(_FINE_TO)
    logarithms = np.linspace(0, fine, 1 + math.ceil(fine / step)).tolist()
    while logarithms[-1] < fine + math.log(_rim(allowed)):
        logarithms.append(logarithms[-1] + min(step * math.exp(quickening * (logarithms[-1] - fine)), 2.0))
    return np.exp(logarithms).tolist()


def _peak_of_clay() -> float:
    if not verdict("twin-tunnels-clay"):
        raise RuntimeError("the twin tunnels in clay got no verdict")
    return peak_megabytes()
