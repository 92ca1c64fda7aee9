from dataclasses import replace

from ..plants import Plant

WALL = {"example": "wall-over-tunnel", "methods": ("potentials", "fe")}
PLANTS = [
    Plant(
        "problems.building.sampling:_find_peak",
        named_as="the search for the peak",
        spoil=lambda peak: (1.05 * peak[0], *peak[1:]),
        **WALL,
    ),
    Plant("problems.building.sampling:WallState.tensile_strain", named_as="principal strain", **WALL),
    Plant(
        "problems.building.zones:Zone.deflection_ratio",
        named_as="how a deflection ratio is measured",
        example="wall-on-ground",
        methods=("burland", "fe-on-ground"),
    ),
    Plant(
        "problems.building.parts:Wall.in_plan",
        named_as="the free field",
        spoil=lambda plan: (plan[0] + 1, plan[1]),
        **WALL,
    ),
    Plant(
        "problems.building.problem:Building._place",
        named_as="the wall's shape",
        spoil=lambda line: replace(line, height=line.height / 2),
        **WALL,
    ),
    Plant("analytical.ground.classical:peck", named_as="the free field", **WALL),
]
