"""The solid ring model, fe-3d: its answers on the finest mesh, and whether its default band covers its error."""

from collections.abc import Iterator

import numpy as np
from contest import Row

from tunnelcheck.comparisons import cross_check
from tunnelcheck.problems import Problem, Solution, load_case

# Efficiencies of the Ningbo ring from a separate solid model with smeared bolts and 58,000 unknowns, by moment.
REFERENCE = {"ningbo": {15e3: 0.8906, 2e4: 0.4018, 4e4: 0.1077}, "ningbo, no preload": {2e4: 0.0587}}
CASES = {
    "ningbo": ("ring-ningbo", {}),
    "ningbo, no preload": ("ring-ningbo", {"bolts.preload": 0}),
    "circular": ("ring-circular", {}),
    "circular, weak bolts": ("ring-circular", {"bolts.diameter": 0.012, "bolts.preload": 0}),
    "circular, wide rings": ("ring-circular", {"lining.ring_width": 2.4, "lining.poissons_ratio": 0.35}),
    "circular, thick wall": ("ring-circular", {"lining.thickness": 1.0, "bolts.count": 60, "moment": 2e4}),
}


def solve(problem: Problem) -> Solution:
    return cross_check(problem, methods=["fe-3d"]).solutions["fe-3d"]


def rows() -> Iterator[Row]:
    gaps, shares = {}, {}
    for name, (example, changes) in CASES.items():
        problem = load_case(example).with_values(changes)
        moments = sorted({0.5 * problem.moment, problem.moment, 2 * problem.moment, *REFERENCE.get(name, ())})
        problem = problem.with_stations("bending", moments)
        default, finest = solve(problem), solve(problem.with_values({"fe_3d.divisions": 4}))
        for moment, expected in REFERENCE.get(name, {}).items():
            found = np.array([s.profiles["bending"]["efficiency"][moments.index(moment)] for s in (default, finest)])
            gaps[f"{name}, at {moment:g} kN m"] = float(np.abs(found / expected - 1).max())
        fine = dict(finest.results())
        for key, result in default.results():
            if (error := np.abs(result - fine[key]).max()) > 1e-9 * np.abs(result).max():
                shares[f"{name}, {key[1]}"] = float(error / default.errors[key])
    for name, ratios, target in (
        ("Solid ring, largest gap in efficiency from the reference", gaps, 0.03),
        ("Solid ring, largest distance to the finest mesh over its band", shares, 1.0),
    ):
        worst = max(ratios, key=ratios.__getitem__)
        yield Row(name, ratios[worst], target, note=f"in {worst}")
