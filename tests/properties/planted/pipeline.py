from dataclasses import replace

from ..plants import Plant

PIPE = {"example": "pipe-over-tunnel", "methods": ("transfer-matrix", "fe")}
PLANTS = [
    Plant("problems.pipeline.pipe:Pipe.radius", named_as="strain", **PIPE),
    Plant(
        "problems.pipeline.model:bare_pipe",
        named_as="the pipe as a beam",
        spoil=lambda beam: replace(beam, bending_stiffness=1.05 * beam.bending_stiffness),
        **PIPE,
    ),
    Plant(
        "problems.pipeline.problem:Pipeline.faces_with",
        named_as="with its joints",
        **PIPE | {"example": "pipe-jointed"},
        spoil=lambda faces: faces + 0.5,
    ),
    Plant("analytical.crossing.foundations:twice_vesic", named_as="subgrade modulus", **PIPE),
]
