from dataclasses import replace

from ..plants import Plant, first_larger

UNDER = {"example": "undercrossing-shanghai", "methods": ("transfer-matrix", "fe"), "changes": {"tunnel.rings": 60}}
OVER = UNDER | {"example": "overcrossing-hangzhou"}
PLANTS = [
    Plant("problems.crossing.model:JointSprings.openings", named_as="a joint's opening", spoil=first_larger, **UNDER),
    Plant("problems.crossing.model:TunnelLoad.pressure", named_as="the load", **UNDER),
    Plant(
        "problems.crossing.sampling:beam_response",
        named_as="curvature",
        spoil=lambda response: replace(response, ring_flexibility=2 * response.ring_flexibility),
        **UNDER,
    ),
    Plant("problems.crossing.problem:TunnelCrossing.faces", named_as="where the joints lie", **UNDER),
    Plant("analytical.crossing.stiffness:subgrade_modulus", named_as="subgrade modulus", **UNDER),
    Plant("analytical.crossing.stiffness:rotational_stiffness", named_as="the joints' springs", **UNDER),
    Plant("analytical.crossing.loads:unloading", named_as="the load", **OVER),
    Plant(
        "problems.crossing.burial:Patch",
        named_as="the pressure on the ground",
        spoil=lambda patch: replace(patch, pressure=1.05 * patch.pressure),
        **OVER | {"methods": ("continuum", "fe")},
    ),
    Plant("analytical.ground.classical:loganathan_poulos", named_as="free field", spoil=first_larger, **UNDER),
]
