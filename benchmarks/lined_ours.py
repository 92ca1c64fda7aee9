"""The example lined-tunnel without relaxation, so that one solve gives its moment, by our own methods."""

import gmsh  # noqa: F401  # we load it on first use, and imports are not to be measured
import numpy as np

from tunnelcheck.comparisons import cross_check
from tunnelcheck.meshes.excavation.section import element_corners, mesh_excavation
from tunnelcheck.meshes.excavation.walls import Fineness
from tunnelcheck.numerical.excavation.lining_forces import quadrature_stress, ring_forces
from tunnelcheck.numerical.excavation.stages import excavate
from tunnelcheck.problems import load_case

ANGLES = np.arange(0.0, 360.0, 5.0)
PROBLEM = load_case("lined-tunnel").with_values({"relaxation": 0}).with_stations("lining-1", ANGLES)
PLACES = PROBLEM.openings[0].outline.places_at(ANGLES)  # the stations, which are inputs


def exact() -> np.ndarray:
    return cross_check(PROBLEM, methods=["thick-ring"]).solutions["thick-ring"].profiles["lining-1"]["moment"]


def moments(*, order: int, edges: int, disc: float, rim_growth: float) -> np.ndarray:
    """One mesh and one solve. The ground ends at 150 radii."""
    openings, fineness = PROBLEM.openings, Fineness(edges, 0.65, disc=disc, rim_growth=rim_growth)
    (opening,) = openings
    mesh = mesh_excavation(openings, fineness, 150 * opening.outline.span / 2)
    ring = excavate(mesh, openings, order)[1].part(["lining-1"])
    forces = ring_forces(opening, element_corners(openings, fineness)[0], order - 2, *quadrature_stress(ring))
    return forces(PLACES)["moment"]


def verdict(example: str) -> bool:
    return cross_check(example).passed
