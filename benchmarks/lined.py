"""A deep lined circle: our FE against NGSolve, and the time and memory of its whole verdict."""

from collections.abc import Iterator
from functools import partial
from itertools import product

from contest import Entry, Row, Side, best_entry, fresh_process, median_seconds, peak_megabytes, worst_error
from lined_ours import ANGLES, PROBLEM, exact, verdict


def rows() -> Iterator[Row]:
    error_of = partial(worst_error, exact=exact())
    ours, peer = (best_entry(side, error_of, 1e-4) for side in (_ours(), _ngsolve()))
    own, peers = median_seconds(ours, peer)
    note = f"{1e3 * own:.1f} ms ({ours}) against {1e3 * peers:.1f} ms ({peer})"
    yield Row("Lined circle, FE, moment to 1e-4, against NGSolve", own / peers, 1.5, ours.error, peer.error, 1.0, note)

    entries = (Entry(Side("lined_ours.verdict", (example,)), {}, 0.0) for example in ("lined-tunnel", "twin-tunnels"))
    lined, twin = median_seconds(*entries, count=5)
    note = f"{lined:.2f} s against {twin:.2f} s"
    yield Row("The verdict on lined-tunnel against that on twin-tunnels", lined / twin, 2.0, note=note)
    with fresh_process() as process:
        process.submit(verdict, "lined-tunnel").result()
        megabytes = process.submit(peak_megabytes).result()
    yield Row("Peak memory of the verdict on lined-tunnel, in GB", megabytes / 1e3, 1.0, note="the whole process")


def _ours() -> Side:
    ladders = [
        [{"order": order, "edges": edges, "disc": disc, "rim_growth": growth} for edges in (8, 12, 16, 20, 24)]
        for order, disc, growth in product((6, 7), (1.45, 1.7, 2.2), (0.8, 1.0, 1.3))
    ]
    return Side("lined_ours.moments", (), ladders)


def _ngsolve() -> Side:
    (tunnel,), soil, lining = PROBLEM.tunnels, PROBLEM.soil, PROBLEM.lining
    materials = {
        name: (each.shear_modulus, each.poissons_ratio) for name, each in (("ground", soil), ("lining", lining))
    }
    stresses = soil.k0 * PROBLEM.stress.vertical, PROBLEM.stress.vertical
    ladders = [
        [{"order": order, "near": near, "size": size} for size in (0.8, 0.55, 0.4, 0.3, 0.25, 0.2, 0.15, 0.1)]
        for order, near in product((4, 5, 6, 7), (1.5, 2.0))
    ]
    return Side("lined_ngsolve.moments", (tunnel.radius, lining.thickness, materials, stresses, ANGLES), ladders)
