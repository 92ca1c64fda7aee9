"""The `[fe]` table of a ground-movement case."""

from typing import Annotated, Literal

from pydantic import Field

from .inputs import Inputs
from .measures import Count, Length


class GroundMeshSettings(Inputs):
    """Fixes what the model otherwise chooses for itself. Poor values are allowed: the band then shows their cost."""

    order: Annotated[Count, Field(ge=1, le=4)] | None = None
    """Polynomial order of the displacement."""
    mesh_size: Length | None = None
    """Element size at the walls. It grows with distance from them."""
    domain_radius: Length | None = None
    """Radius of the clamped half-disc that stands for the half-plane."""
    formulation: Literal["displacement", "mixed"] | None = None
    """mixed adds a pressure field, and does not lock near a Poisson's ratio of 0.5."""
