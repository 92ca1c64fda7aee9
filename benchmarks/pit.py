"""A skew pit over a tunnel in layered ground: `continuum` against a true 3-D solid in NGSolve."""

from collections.abc import Iterator

import numpy as np
from contest import Row, Side, best_entry, fresh_process, median_seconds, worst_error

from tunnelcheck import cross_check, load_case
from tunnelcheck.comparisons.families.crossing.shared import jointed_tunnel
from tunnelcheck.numerical.buried.ground import RESOLUTIONS, solve_ground
from tunnelcheck.numerical.buried.solver import solve_buried

ALLOWED = 0.01  # of the peak moment
STATIONS = np.arange(-29.5, 30, 5)
BENDING, SHEAR = 7.8e7, 2.5e6  # about those of the example's rings and joints together
# The solid has no joints, so ours are rigid.
CASE = load_case("pit-over-tunnel").with_values(
    {"loads.angle": 60, "lining.bending_stiffness": BENDING, "lining.shear_stiffness": SHEAR}
    | {"joints.rotational_stiffness": 1e18, "joints.shear_stiffness": 1e18}
)
SOLID = ([(20, 3e4, 0.3), (60, 9e4, 0.3)], (3.1, 16, BENDING, SHEAR), (8, 20, 30, 60, 8 * 18), STATIONS)


def continuum(level: int) -> np.ndarray:
    solve_ground.cache_clear()
    tunnel = jointed_tunnel(CASE)
    state = solve_buried(tunnel.beam(), tunnel.burial, RESOLUTIONS[level], level).result.at(STATIONS)
    return np.array([state.deflection, state.moment])


def with_band() -> np.ndarray:
    """Settlement and moment, and their bands as a last column."""
    solve_ground.cache_clear()
    solution = cross_check(CASE.with_stations("tunnel", STATIONS), methods="continuum").solution("continuum")
    return np.array(
        [[*solution.profiles["tunnel"][name], solution.errors["tunnel", name]] for name in ("settlement", "moment")]
    )


def solid(**settings: float) -> np.ndarray:
    from pit_ngsolve import response

    return response(*SOLID, **settings)


def rows() -> Iterator[Row]:
    # The finer solid has a higher order, a wider box and a stiffer penalty, so its band covers all three.
    with fresh_process() as process:
        coarse = process.submit(solid, order=3, size=5, extent=100, penalty=100).result()
        fine = process.submit(solid, order=4, size=5, extent=130, penalty=1000).result()
    own = with_band()
    for row, name in enumerate(("settlement", "moment")):
        peak, gap = np.abs(fine[row]).max(), np.abs(own[row, :-1] - fine[row]).max()
        bands = own[row, -1], 1.25 * np.abs(fine[row] - coarse[row]).max()
        note = f"a gap of {gap / peak:.2%}, and bands of {bands[0] / peak:.2%} (ours) and {bands[1] / peak:.2%}"
        yield Row(f"Skew pit, gap in {name} from NGSolve's solid over both bands", gap / sum(bands), 1.0, note=note)

    def error_of(result: np.ndarray) -> float:
        return worst_error(result[1, : STATIONS.size], fine[1])

    ladders = [
        [{"order": order, "size": size, "extent": 70, "penalty": 100} for size in sizes]
        for order, sizes in ((2, (4, 3)), (3, (6, 5, 4)))
    ]
    sides = (
        Side("pit.continuum", (), [[{"level": 0}, {"level": 1}]]),
        Side("pit.solid", (), ladders),
        Side("pit.with_band"),
    )
    ours, peer, banded = (best_entry(side, error_of, ALLOWED) for side in sides)
    seconds, peers, whole = median_seconds(ours, peer, banded, count=3)
    note = f"{seconds:.2f} s ({ours}) against {peers:.1f} s ({peer}); with our band, {whole:.2f} s"
    yield Row("Skew pit at 1 % in moment against NGSolve", seconds / peers, 0.2, ours.error, peer.error, 0.05, note)
