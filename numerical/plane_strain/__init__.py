"""Linear elasticity in plane strain, for every problem that has a cross-section.

with gmsh_session() as gmsh:
    ...  # draw, and synchronise
    mesh = mesh_section(gmsh, ["0.3*sqrt(x^2 + y^2)"], {"wall": arcs, "outer": rim}, {"ground": [surface]})
supports = [Sliding("wall", (0.01, 0.0)), Prescribed("outer")]
deformation = solve_plane_strain(Model(mesh, {"ground": Material(2e4, 0.3)}, supports))
points, forces = deformation.reactions("wall")
"""

from .deformation import Deformation, Sample
from .display import display_field, element_field, ground_columns
from .model import FloatingWall, Material, Model, Prescribed, Sliding
from .solve import solve_plane_strain

__all__ = [
    "Deformation",
    "FloatingWall",
    "Material",
    "Model",
    "Prescribed",
    "Sample",
    "Sliding",
    "display_field",
    "element_field",
    "ground_columns",
    "solve_plane_strain",
]
