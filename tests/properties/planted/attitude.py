from ..plants import Plant

SAND = {"example": "attitude-sand", "methods": ("annulus", "fe")}
PLANTS = [
    Plant("problems.attitude.problem:AttitudePressure.annulus_radius", named_as="the outer radius", **SAND),
    Plant("problems.attitude.sampling:ratio_basis", named_as="the change ratio", **SAND),
    Plant(
        "problems.attitude.tables:ShieldTunnel.invert_depth",
        "attitude-field-1",
        ("annulus", "fe"),
        "the layers' mean",
        lambda depth: 1.5 * depth,
    ),
]
