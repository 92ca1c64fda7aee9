"""Ground movement round tunnels: its methods, pairs, floors and findings."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from ...analytical.ground.alternation import solve_schwarz, solve_superposition, solve_zhang_2019
from ...analytical.ground.classical import (
    LEAST_AXIS_DEPTH,
    solve_loganathan_poulos,
    solve_peck,
    solve_verruijt_booker,
)
from ...analytical.ground.series import solve_series
from ...problems.ground_movement import GroundMovement, GroundStations
from ...problems.ground_sampling import STRESSES
from ...problems.solution import Accuracy, Fact, Field, Key, Solution
from ..check import Check, percent
from ..definition import Definition, Method, Pair, Quantity
from ..picture import Chart, Scene

# Of the size that is expected at a profile. A result is smaller only near a line on which it vanishes.
_FLOOR_SHARE = 0.1
_ZHANG = "Zhang, Zhang and Xi (2019), Chinese Journal of Geotechnical Engineering, doi:10.11779/CJGE201902003"
_ELASTIC = "Plane strain in a linear elastic half-plane that is at rest far away"
_POINT = f"An axis at least {LEAST_AXIS_DEPTH:g} radii deep, and tunnels far enough apart not to interact."

_QUANTITIES = {
    "x": Quantity("x", "m"),
    "depth": Quantity("Depth", "m", downward=True),
    "angle": Quantity("Angle from the right springline", "deg"),
    "settlement": Quantity("Settlement", "m", "mm", downward=True),
    "horizontal": Quantity("Horizontal movement", "m", "mm"),
    "stress_xx": Quantity("Horizontal stress change", "kPa", tolerance_factor=5),
    "stress_zz": Quantity("Vertical stress change", "kPa", tolerance_factor=5),
    "stress_xz": Quantity("Shear stress change", "kPa", tolerance_factor=5),
    "peak_settlement": Quantity("Peak settlement", "m", "mm"),
    "trough_volume": Quantity("Trough volume", "m3/m"),
    "peak_slope": Quantity("Peak slope", "m/m", "mm/m"),
}


def _solve_fe(
    problem: GroundMovement, shared: None, stations: Mapping[str, GroundStations], accuracy: Accuracy
) -> Solution:
    from ...numerical.ground.half_plane import solve_half_plane  # an analytical run need not load scikit-fem

    return solve_half_plane(problem, shared, stations, accuracy)


_METHODS: tuple[Method[GroundMovement, None], ...] = (
    Method(
        name="series",
        solve=solve_series,
        description="Complex potentials for all the tunnels, solved at once",
        source=f"The potentials of Verruijt (1997), for the problem of {_ZHANG}",
        assumptions=f"{_ELASTIC}. Each wall moves by its convergence and the rigid motion that the case allows.",
        validity="Small strain, any Poisson's ratio, and cover and gaps down to about 0.002 radii.",
    ),
    Method(
        name="fe",
        solve=_solve_fe,
        description="Finite elements on a graded, curved mesh that refines itself",
        source="tunnelcheck's own model, on scikit-fem and gmsh",
        assumptions="Plane strain in a linear elastic half-disc, so large that its clamped edge stands for infinity. "
        "Each wall moves by its convergence and the rigid motion that the case allows.",
        validity="Small strain and any Poisson's ratio. Its error band shows how far it can be trusted.",
        discretised=True,
    ),
    Method(
        name="schwarz",
        solve=solve_schwarz,
        description="Schwarz's alternation: each step cancels the movement that a wall gets from the others",
        source=f"{_ZHANG}, with the sign that meets the walls' condition",
        assumptions=f"{_ELASTIC}. Each wall moves by its convergence and a translation.",
        validity='walls = "fixed". It slows down at gaps below 0.1 radii, most of all in incompressible ground.',
    ),
    Method(
        name="zhang-2019",
        solve=solve_zhang_2019,
        description="The alternation as we read the paper: each step applies the neighbour's movement again",
        source=_ZHANG,
        assumptions=f"{_ELASTIC}. The tunnels are dug together. The walls do not keep their prescribed shape.",
        validity="Two tunnels. It is exact for one, and its error grows as they come closer.",
    ),
    Method(
        name="superposition",
        solve=solve_superposition,
        description="The exact solutions for each tunnel alone, added up",
        source="Verruijt (1997)",
        assumptions=f"{_ELASTIC}. No tunnel feels another, so stages and the wall mode have no effect.",
        validity="Tunnels several diameters apart.",
    ),
    Method(
        name="peck",
        solve=solve_peck,
        description="A Gaussian trough over each tunnel",
        source="Peck (1969)",
        assumptions="Empirical. The trough holds the volume loss; its width is trough_width_factor times the depth.",
        validity=f"Settlement of the surface only. {_POINT}",
    ),
    Method(
        name="loganathan-poulos",
        solve=solve_loganathan_poulos,
        description="A point sink under an empirical factor for the oval gap",
        source="Loganathan and Poulos (1998)",
        assumptions="Semi-empirical, for undrained clay. It takes the volume loss and not the wall's shape.",
        validity=_POINT,
    ),
    Method(
        name="verruijt-booker",
        solve=solve_verruijt_booker,
        description="A point sink in an elastic half-plane",
        source="Verruijt and Booker (1996), without the ovalisation term",
        assumptions=f"{_ELASTIC}. The wall closes uniformly, whatever the case's convergence.",
        validity=_POINT,
    ),
)

_PAIRS = (
    Pair("series", "fe", "verification"),
    Pair("schwarz", "fe", "verification"),
    *(
        Pair(name, "fe", "approximation")
        for name in ("zhang-2019", "superposition", "peck", "loganathan-poulos", "verruijt-booker")
    ),
)


def _floors(problem: GroundMovement, shared: None, stations: Mapping[str, GroundStations]) -> dict[Key, float]:
    """A closing c of a wall of radius r moves the ground by c r/d at a distance d, and strains it by c r/d²."""
    floors: dict[Key, float] = {}
    for tunnel in problem.tunnels:
        strength = _FLOOR_SHARE * tunnel.largest_convergence * tunnel.radius
        for name, profile in stations.items():
            distance = tunnel.distance_to_wall(profile.x, profile.depth) + tunnel.radius
            nearest = float(distance.min())
            # Far to the side the movement is nearly horizontal.
            steepness = np.minimum(1, (tunnel.axis_depth + profile.depth) / distance)
            settlement = strength * float(np.max(steepness / distance))
            own: dict[Key, float] = {(name, "settlement"): settlement, (name, "horizontal"): strength / nearest}
            own |= {(name, stress): 2 * problem.soil.shear_modulus * strength / nearest**2 for stress in STRESSES}
            if name == "surface":
                start, end = np.arctan((profile.x[[0, -1]] - tunnel.x) / tunnel.axis_depth)
                own[None, "peak_settlement"], own[None, "peak_slope"] = settlement, settlement / nearest
                own[None, "trough_volume"] = strength * float(end - start)
            floors |= {key: max(floor, floors.get(key, 0.0)) for key, floor in own.items()}
    return floors


def _lost_volume(problem: GroundMovement) -> float:
    return sum(tunnel.volume_loss * math.pi * tunnel.radius**2 for tunnel in problem.tunnels)


def _derived(problem: GroundMovement, shared: None) -> tuple[Fact, ...]:
    tunnels = problem.tunnels
    return (
        Fact("shear_modulus", problem.soil.shear_modulus, "kPa"),
        Fact("lost_volume", _lost_volume(problem), "m3/m", "At all the walls."),
        Fact("mean_closing", [tunnel.mean_closing for tunnel in tunnels], "m", "Of each wall."),
        Fact("largest_convergence", [tunnel.largest_convergence for tunnel in tunnels], "m", "Of each wall."),
    )


def _findings(check: Check) -> list[str]:
    problem = check.problem
    assert isinstance(problem, GroundMovement)
    name = next((name for name in ("series", "schwarz", "fe") if name in check.solutions), None)
    if name is None:
        return []
    values, surface = check.solutions[name].values, check.stations["surface"].stations
    peak = values["peak_settlement"]
    if not peak:
        return ["No wall moves, so the ground does not either."]
    findings = [f"By {name}, the peak {'settlement' if peak > 0 else 'heave'} is {1000 * abs(peak):.3g} mm."]

    if len(problem.tunnels) > 1 and "superposition" in check.solutions:
        alone = abs(check.solutions["superposition"].values["peak_settlement"])
        findings.append(
            f"Interaction between the tunnels {_change(abs(peak), alone)}: adding up single tunnels gives "
            f"{1000 * alone:.3g} mm."
        )
        if "zhang-2019" in check.solutions:
            published = check.solutions["zhang-2019"]
            misfit = next(fact.value for fact in published.facts if fact.name == "wall_misfit")
            findings.append(
                f"In zhang-2019 it {_change(abs(published.values['peak_settlement']), alone)}, and the walls miss "
                f"their prescribed shape by {percent(misfit)} of the largest convergence."
            )

    facts = {fact.name: fact.value for fact in check.solutions[name].facts}
    if "holding_torque" in facts:
        loads = f"a torque of up to {np.max(np.abs(facts['holding_torque'])):.3g} kN m/m"
        if "holding_force_horizontal" in facts:
            force = np.max(np.hypot(facts["holding_force_horizontal"], facts["holding_force_downward"]))
            loads += f" and a force of up to {force:.0f} kN/m"
        findings.append(f"To keep the walls {problem.walls}, something outside must put {loads} on a lining.")

    if (lost := _lost_volume(problem)) and surface.size > 1:
        ratio = values["trough_volume"] / lost
        findings.append(
            f"Between x = {surface[0]:g} m and {surface[-1]:g} m the trough holds {ratio:.2f} times the "
            f"{lost:.3g} m³/m that is lost at the walls. An elastic trough has long tails, and the ground itself "
            "changes volume unless Poisson's ratio is 0.5, so a volume loss found from a trough is another quantity."
        )
    return findings


def _change(peak: float, alone: float) -> str:
    if not alone or abs(peak / alone - 1) < 1e-4:
        return "changes the peak by less than 0.01 %"
    return f"{'raises' if peak > alone else 'lowers'} the peak by {percent(abs(peak / alone - 1))}"


def _pictures(check: Check) -> Sequence[Chart | Scene]:
    from ..pictures.ground_movement import pictures

    return pictures(check)


def _fields(check: Check) -> Mapping[str, Field]:
    from ..pictures.ground_movement_fields import saved_fields

    return saved_fields(check)


DEFINITION: Definition[GroundMovement, None] = Definition(
    title="Ground movement round tunnels",
    signs="x runs to the right and depth z downward. Settlement is positive down, and horizontal movement towards +x. "
    "Stresses are the changes that tunnelling causes, positive in compression. "
    "Angles run anticlockwise from the right springline.",
    quantities=_QUANTITIES,
    methods=_METHODS,
    pairs=_PAIRS,
    shared=lambda problem: None,
    floors=_floors,
    derived=_derived,
    findings=_findings,
    pictures=_pictures,
    fields=_fields,
)
