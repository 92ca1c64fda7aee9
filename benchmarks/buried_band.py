"""Is the band of `continuum` honest? Its distance from a much finer model, on seeded tunnels and pipes in turn.

For other seeds: python benchmarks/buried_band.py [--cases 20] [--first 0]
"""

import argparse
import sys
from collections.abc import Iterator

import numpy as np
from contest import Row

from tunnelcheck import InputError, cross_check
from tunnelcheck.comparisons.result import CheckResult
from tunnelcheck.numerical.buried.ground import Resolution, TooLarge
from tunnelcheck.numerical.buried.solver import solve_buried
from tunnelcheck.problems import Pipeline, Problem, TunnelCrossing
from tunnelcheck.problems.core.draws import Draws
from tunnelcheck.problems.core.solution import Solution
from tunnelcheck.problems.crossing.random_cases import random_site_case
from tunnelcheck.problems.crossing.sampling import beam_response, sample_crossing
from tunnelcheck.problems.pipeline.model import bare_pipe, sample_beam
from tunnelcheck.problems.pipeline.random_cases import random_case


def random_check(seed: int) -> CheckResult:
    draw, (kind, keys) = Draws(seed), ((TunnelCrossing, random_site_case), (Pipeline, random_case))[seed % 2]
    while True:
        try:
            problem: Problem = kind.from_case(keys(draw))
            return cross_check(problem, methods="continuum")
        except InputError:
            continue


def much_finer(check: CheckResult, levels: int) -> Solution:
    """A higher order on smaller elements, with more wavenumbers, a wider domain and a quarter of the cells' length."""
    problem, shared, resolution = check.problem, check.shared, Resolution(levels + 2, 0.5, 3.4 / levels, 3e5)
    beam = bare_pipe(problem, margins=4) if isinstance(problem, Pipeline) else shared.beam()
    try:
        result = solve_buried(beam, shared.burial, resolution, halvings=levels + 1).result
    except TooLarge:
        result = solve_buried(beam, shared.burial, resolution, halvings=levels).result
    if isinstance(problem, Pipeline):
        return sample_beam(problem, shared, check.stations, result)
    return sample_crossing(shared, check.stations, beam_response(shared, result))


def errors_over_bands(check: CheckResult) -> dict[tuple[str | None, str], float]:
    solution = check.solution("continuum")
    finer = dict(much_finer(check, len(solution.refinement)).results())
    ratios = {}
    for key, result in solution.results():
        if check.definition.quantities[key[1]].judged:
            gap = np.abs(result) - np.abs(finer[key]) if key[0] is None else result - finer[key]
            ratios[key] = float(np.abs(gap).max() / solution.errors[key])
    return ratios


def rows(cases: int = 20, first: int = 0) -> Iterator[Row]:
    ratios, without = {}, []
    for seed in range(first, first + cases):
        check = random_check(seed)
        solution = check.solutions.get("continuum")
        try:
            found = errors_over_bands(check) if solution and solution.errors is not None else {}
        except TooLarge as reason:
            found = {}
            print(f"seed {seed}: no finer model: {reason}", file=sys.stderr)
        ratios |= {(seed, *key): ratio for key, ratio in found.items()}
        without += [seed] * (not found)
        worst = f"{max(found.values()):.2f} in {max(found, key=found.__getitem__)}" if found else "no band"
        said = [*check.skipped.values(), *check.failed.values(), *(solution.warnings if solution else ())]
        print(
            f"seed {seed}: {len(solution.refinement) if solution else 0} levels, {worst}",
            *said,
            file=sys.stderr,
            flush=True,
        )
    seed, profile, name = worst_key = max(ratios, key=ratios.__getitem__)
    note = f"{len(ratios)} results of {cases - len(without)} cases; the worst is {name} on {profile}, seed {seed}"
    yield Row("Continuum, largest error over its band", ratios[worst_key], 1.0, note=note)
    yield Row(
        "Continuum, median error over its band",
        float(np.median(list(ratios.values()))),
        None,
        note=f"not tested: {without}",
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=20)
    parser.add_argument("--first", type=int, default=0)
    results = list(rows(**vars(parser.parse_args())))
    print(*results, sep="\n")
    return int(not all(row.met for row in results))


if __name__ == "__main__":
    sys.exit(main())
