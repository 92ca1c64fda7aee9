"""A seeded valid case of each problem. The ranges are those that docs/limits.md states."""

import math
import os

from tunnelcheck.comparisons.registry import definition_of
from tunnelcheck.problems import (
    AttitudePressure,
    BeamOnFoundation,
    GroundMovement,
    InputError,
    PileDeflection,
    RingStiffness,
    TunnelCrossing,
)

from .draws import Draws
from .random_beams import beam_keys


def seeds(usually, share=1.0):
    """The seeds of a quick run, or this share of as many as TUNNELCHECK_RANDOM_CASES asks for."""
    asked = os.environ.get("TUNNELCHECK_RANDOM_CASES")
    return range(math.ceil(share * int(asked)) if asked else usually)


def verifying_methods(problem):
    pairs = [pair for pair in definition_of(problem).pairs if pair.kind == "verification"]
    return sorted({name for pair in pairs for name in (pair.method, pair.reference)})


def random_case(problem, seed):
    kind, keys = _KINDS[problem]
    draw = Draws(seed)
    for _ in range(200):
        try:
            case = kind.from_case(keys(draw))
            definition_of(problem).shared(case)  # some refusals need the derived springs
        except InputError:
            continue
        return case
    raise AssertionError(f"no valid {problem} was drawn")


def _soil(draw):
    ratio = draw.between(0, 0.5) if draw.maybe(0.75) else draw.one_of(0.0, 0.499, 0.5, 0.5)
    return {"youngs_modulus": draw.size(500, 5e6), "poissons_ratio": ratio}


def _layers(draw, depth, soil):
    return [soil() | {"thickness": depth * draw.size(0.002, 0.7)} for _ in range(draw.whole(1, 5))] + [soil()]


def _tunnels(draw, count, usual_radius, origin):
    """Each tunnel after the first lies 0.05 to 20 radii from an earlier one."""

    def harmonics(lowest):
        order = draw.whole(lowest, 12 if draw.maybe(0.2) else 4)
        return [{"order": order, "cos": draw.between(-1, 1), "sin": draw.between(-1, 1) * (order > 0)}]

    tunnels = []
    while len(tunnels) < count:
        radius = usual_radius * draw.size(0.4, 2.5)
        x, depth = origin, radius * (1 + draw.size(0.05, 50))
        if tunnels:
            beside, angle = draw.one_of(*tunnels), draw.between(0, 2 * math.pi)
            spacing = beside["radius"] + radius * (1 + draw.size(0.05, 20))
            x, depth = beside["x"] + spacing * math.cos(angle), beside["axis_depth"] + spacing * math.sin(angle)
        gaps = [math.hypot(x - other["x"], depth - other["axis_depth"]) - other["radius"] for other in tunnels]
        if min([depth, *gaps]) >= 1.05 * radius:
            shape = draw.one_of("oval", "oval", "uniform", {"radial": harmonics(1), "tangential": harmonics(0)})
            place = {"x": x, "axis_depth": depth, "radius": radius, "stage": draw.one_of(1, 1, 1, 2, 3)}
            tunnels.append(place | {"volume_loss": draw.size(1e-3, 0.15), "convergence": shape})
    return tunnels


def ground_keys(draw):
    tunnels = _tunnels(draw, draw.one_of(1, 1, 1, 2, 2, 2, 3, 4), draw.size(0.125, 10), draw.one_of(0, -17.3, 1e4))
    x, depth, radius = (tunnels[0][key] for key in ("x", "axis_depth", "radius"))
    profiles = [
        {"name": "wall", "tunnel": 1, "radius": radius, "from": 0, "to": 350, "count": 36},
        {"name": "upright", "x": x + radius * draw.between(-3, 3), "from": 0, "to": 2 * depth, "count": 40},
        {"name": "level", "depth": depth * draw.between(0, 2), "from": x - 3 * depth, "to": x + depth, "count": 40},
        {"name": "point", "depth": 0, "stations": [x + depth * draw.between(-3, 3)]},
    ]
    keys = {
        "walls": draw.one_of("free", "free", "fixed", "pinned"),
        "soil": _soil(draw),
        "tunnels": tunnels,
        "profiles": [profile for profile in profiles if draw.maybe(0.3)],
    }
    layers = _layers(draw, 2 * depth, lambda: _soil(draw) | draw.optional(0.3, modulus_gradient=draw.size(20, 1e4)))
    invert = max(tunnel["axis_depth"] + tunnel["radius"] for tunnel in tunnels)
    return keys | draw.optional(0.3, layers=layers, rigid_base_depth=invert + radius * draw.size(0.2, 50))


def attitude_keys(draw):
    def soil():
        strength = {"cohesion": draw.size(1, 500) * draw.maybe(0.7), "friction_angle": draw.between(1, 60)}
        strength["friction_angle"] *= draw.maybe(0.9)
        return _soil(draw) | strength | {"unit_weight": draw.between(12, 28)}

    radius = draw.size(0.05, 25)
    depth = radius * (1 + draw.size(0.05, 50))
    keys = {
        "interface": draw.one_of("smooth", "bonded"),
        "change_ratio_on": draw.one_of("effective", "total"),
        "tunnel": {"radius": radius, "axis_depth": depth},
        "offset": {
            "size": radius * draw.size(1e-4, 0.1) * draw.maybe(0.97),
            "direction": draw.one_of(0, 90, 270, *[draw.between(-360, 360)] * 3),
        },
        "site": draw.optional(0.4, surcharge=draw.size(1, 3000), water_table_depth=depth * draw.between(-0.5, 2)),
        "terzaghi": {"lateral_coefficient": draw.one_of("active", "at-rest", draw.size(0.1, 3))},
        "box": {"supports": draw.one_of("rollers", "clamped")}
        | draw.optional(0.4, width=2 * radius * (1 + draw.size(0.1, 50)), depth=depth + radius * draw.size(1.1, 50)),
    }
    if draw.maybe(0.25):
        elasticity = {"youngs_modulus": draw.size(5e6, 2e8), "poissons_ratio": draw.between(0.1, 0.35)}
        keys["lining"] = elasticity | {"thickness": radius * draw.size(0.02, 0.2)}
        grout = _soil(draw) | {"thickness": radius * draw.size(0.01, 0.1)}
        keys |= draw.optional(0.5, grout=grout)
    ground = {"layers": _layers(draw, depth, soil)} if draw.maybe(0.3) else {"soil": soil()}
    return keys | ground | draw.optional(0.6, outer_radius=radius * (1 + draw.size(0.02, 1000)))


def _wall_and_bolts(draw, radius):
    width = radius * draw.size(0.1, 2)
    wall = {"thickness": radius * draw.size(0.01, 0.5), "ring_width": width, "youngs_modulus": draw.size(5e6, 2.1e8)}
    diameter = wall["thickness"] * draw.size(0.02, 0.3)
    bolts = {"count": round(draw.size(4, 200)), "length": width * draw.size(0.05, 1), "diameter": diameter}
    bolts["preload"] = draw.size(1e3, 6e5) * diameter**2 * draw.maybe(0.8)
    total = bolts["count"] * bolts["preload"]
    thrust = draw.one_of(0, 0, -total * draw.between(0, 1), draw.size(10, 1e4) * radius * wall["thickness"])
    zone = draw.optional(0.6, influence_factor=draw.size(0.02, 1) * width / bolts["length"])
    return wall | {"poissons_ratio": draw.between(0, 0.4)}, bolts, thrust, zone


def ring_keys(draw):
    radius = draw.size(0.1, 20)
    wall, bolts, thrust, zone = _wall_and_bolts(draw, radius)
    arcs = {"side_radius": radius, "crown_radius": radius * draw.size(1, 20), "side_half_angle": draw.between(2, 88)}
    opening = (bolts["count"] * bolts["preload"] + thrust) * radius / 2
    return {
        "moment": draw.signed(0.1, 1000) * (opening or radius**3) * draw.maybe(0.95),
        "thrust": thrust,
        "lining": wall | draw.one_of(arcs, {"outer_diameter": 2 * radius + wall["thickness"]}),
        "bolts": bolts,
        "joints": zone,
    }


def _crossing_load(draw, radius, depth, centre, length):
    place = {"position": centre + length * draw.one_of(0, draw.between(-0.5, 0.5), draw.between(-0.5, 0.5))}
    place["angle"] = draw.one_of(90, 0, *[draw.between(-180, 180)] * 3)
    place |= draw.optional(0.3, offset=radius * draw.signed(0.1, 10))
    new_radius = radius * draw.size(0.3, 2.5)
    spacing = radius + new_radius * (1 + draw.size(0.05, 10))
    kind = draw.one_of("undercrossing", "overcrossing", "surcharge", "table")
    if kind == "undercrossing":
        free_field = draw.one_of("loganathan-poulos", "sagaseta", "series")
        keys = {"axis_depth": depth + spacing, "volume_loss": draw.size(1e-3, 0.1), "free_field": free_field}
        return {"kind": kind, "radius": new_radius} | place | keys
    if kind == "overcrossing":
        drive = {"length_before": radius * draw.size(1, 100), "length_after": radius * draw.between(-5, 50)}
        keys = {"axis_depth": depth - spacing, "lining_thickness": new_radius * draw.size(0.03, 0.2)}
        return {"kind": kind, "radius": new_radius, "shield_radius": 1.02 * new_radius} | place | drive | keys
    if kind == "surcharge":
        sides = {"length": radius * draw.size(0.2, 100), "width": radius * draw.size(0.2, 100)}
        return {"kind": kind, "pressure": draw.signed(1, 1000)} | place | sides
    reach, rows = length * draw.size(0.02, 0.7), draw.whole(2, 12)
    column, size = draw.one_of(("pressure", 100), ("line_load", 100 * radius), ("settlement", 0.01 * radius))
    values = [size * draw.between(-1, 1) for _ in range(rows)]
    return {"kind": kind, "position": draw.ascending(centre - reach, centre + reach, rows), column: values}


def crossing_keys(draw):
    radius, rings, centre = draw.size(0.5, 8), round(draw.size(2, 400)), draw.one_of(0, -17.3, 1e4)
    wall, bolts, thrust, zone = _wall_and_bolts(draw, radius)
    depth = radius * (1 + draw.size(0.3, 30))
    joints = {"rotational_rule": draw.one_of("liang-2024", "joint-only")}
    joints = {"law": "preloaded", "thrust": thrust} | zone if draw.maybe(0.4) else joints
    joints |= draw.optional(0.3, rotational_factor=draw.size(0.01, 100), shear_factor=draw.size(0.01, 100))
    joints["overrides"] = [
        {"number": draw.whole(1, rings - 1), draw.one_of("rotational_factor", "shear_factor"): draw.size(1e-3, 1e3)}
        for _ in range(draw.one_of(0, 0, 1, 2))
    ]
    ends = {end: draw.one_of("free", "free", "pinned", "fixed") for end in ("left_end", "right_end")}
    length = rings * wall["ring_width"]
    return {
        "soil": _soil(draw) | {"unit_weight": draw.between(15, 24)},
        "tunnel": {"axis_depth": depth, "rings": rings, "centre": centre} | ends,
        "lining": wall | {"outer_diameter": 2 * radius},
        "bolts": bolts,
        "joints": joints,
        "loads": [_crossing_load(draw, radius, depth, centre, length) for _ in range(draw.one_of(1, 1, 1, 2, 3))],
    }


def pile_keys(draw):
    diameter, origin = draw.size(0.1, 4), draw.one_of(0, -17.3, 1e4)
    length = min(150, diameter * draw.size(3, 150))
    tunnels = _tunnels(draw, draw.one_of(0, 1, 1, 1, 2), max(0.125, length * draw.size(0.02, 0.3)), origin)

    def pile(number):
        x = first + diameter * (number % 2) * spacing
        keys = {end: draw.one_of("free", "free", "pinned", "fixed", "guided") for end in ("head", "toe")}
        keys |= draw.optional(0.3, length=length * draw.between(0.5, 1), diameter=diameter * draw.between(0.5, 1))
        keys |= draw.optional(0.25, head_force=draw.signed(1, 1e3), head_moment=draw.signed(1, 1e3))
        return {"x": x, "y": diameter * (number // 2) * spacing} | keys

    def springs():
        modulus = draw.size(100, 1e7)
        return {"modulus": modulus} | draw.optional(0.5, shear_layer=modulus * diameter**2 * draw.size(0.01, 30))

    first, spacing = origin + length * draw.signed(0.03, 3), draw.size(1, 10)
    model = {"model": draw.one_of("vlasov-radial", "vlasov-layer", "winkler", "pasternak", "kerr")}
    foundation = (springs() if draw.maybe(0.15) else model) | draw.optional(
        0.3,
        shielding=draw.one_of("ratio", "none"),
        end_shear="beam",
        layer_width=draw.size(0.5, 20),
        decay=draw.between(0, 5),
        layer_state="plane-strain",
    )
    depths = [0, *draw.ascending(0, length, draw.whole(0, 12)), length]
    table = {"depth": depths, "horizontal": [draw.between(-0.01, 0.01) for _ in depths]}
    layers = _layers(draw, length, lambda: _soil(draw) | (springs() if draw.maybe(0.1) else {}))
    return ({"layers": layers} if draw.maybe(0.4) else {"soil": _soil(draw)}) | {
        "free_field": draw.one_of("loganathan-poulos", "loganathan-poulos", "verruijt-booker", "series", table),
        "foundation": foundation,
        "tunnels": tunnels,
        "pile": {"length": length, "diameter": diameter, "youngs_modulus": draw.size(5e6, 2.1e8)},
        "piles": [pile(number) for number in range(draw.one_of(1, 1, 1, 2, 4, 6))],
    }


_KINDS = {
    "ground-movement": (GroundMovement, ground_keys),
    "attitude-pressure": (AttitudePressure, attitude_keys),
    "beam-on-foundation": (BeamOnFoundation, beam_keys),
    "tunnel-crossing": (TunnelCrossing, crossing_keys),
    "ring-stiffness": (RingStiffness, ring_keys),
    "pile-deflection": (PileDeflection, pile_keys),
}
PROBLEMS = tuple(_KINDS)
