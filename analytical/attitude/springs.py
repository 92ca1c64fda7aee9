"""The response of a wall on uniform springs, which is the form of both closed solutions."""

import math

import numpy as np

from ...problems.attitude.problem import AttitudePressure
from ...problems.attitude.sampling import Response


def spring_response(problem: AttitudePressure, radial: float, tangential: float = 0.0) -> Response:
    """A cosine of pressure about the offset's direction, from spring constants in kPa/m."""
    return Response(
        pressure=lambda angle: radial * np.cos(np.radians(angle - problem.offset.direction)),
        radial_stiffness=radial,
        force_stiffness=math.pi * problem.tunnel.radius * (radial + tangential),
    )
