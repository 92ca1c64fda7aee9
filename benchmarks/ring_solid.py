"""The solid ring model, fe-3d: its answers on the finest mesh, and whether its default band covers its error.

Run `python benchmarks/ring_solid.py`. It takes about a minute, and exits 1 if a target is missed.
"""

import sys
import time

import numpy as np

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


def solve(problem: Problem) -> tuple[Solution, float]:
    start = time.process_time()
    return cross_check(problem, methods=["fe-3d"]).solutions["fe-3d"], time.process_time() - start


def main() -> int:
    missed = False
    for name, (example, changes) in CASES.items():
        problem = load_case(example).with_values(changes)
        moments = sorted({0.5 * problem.moment, problem.moment, 2 * problem.moment, *REFERENCE.get(name, ())})
        problem = problem.with_stations("bending", moments)
        (default, seconds), (finest, finest_seconds) = (
            solve(problem),
            solve(problem.with_values({"fe_3d.divisions": 4})),
        )
        print(f"{name}: {default.refinement[-1].unknowns} unknowns in {seconds:.1f} s by default; ", end="")
        print(f"{finest.refinement[-1].unknowns} in {finest_seconds:.1f} s at the finest")

        for moment, expected in REFERENCE.get(name, {}).items():
            coarse, fine = (s.profiles["bending"]["efficiency"][moments.index(moment)] for s in (default, finest))
            print(f"  efficiency at {moment:g} kN m: {coarse:.5f} by default, {fine:.5f} finest, reference {expected}")
            missed |= max(abs(coarse / expected - 1), abs(fine / expected - 1)) > 0.03

        fine = dict(finest.results())
        cover = {
            key: default.errors[key] / error
            for key, result in default.results()
            if (error := np.abs(result - fine[key]).max()) > 1e-9 * np.abs(result).max()
        }
        worst = min(cover, key=cover.get, default=None)
        if worst:
            print(f"  default band over the distance to the finest: at least {cover[worst]:.2g}, in {worst}")
            missed |= cover[worst] < 1
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
