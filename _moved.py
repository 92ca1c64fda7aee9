"""Keeps the module paths of earlier releases importable: those that held a public name, or that the manual named."""

from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_PACKAGE = f"{__package__}."
_FAMILIES = {
    "attitude_pressure": "attitude",
    "beam_on_foundation": "beam",
    "ground_movement": "ground",
    "pile_deflection": "pile",
    "ring_stiffness": "ring",
    "tunnel_crossing": "crossing",
}
_CORE = ("errors", "inputs", "keys", "measures", "problem", "refinement", "solution", "stations", "units")
MOVED = {
    **{f"problems.{name}": f"problems.core.{name}" for name in _CORE},
    **{f"problems.{name}": f"problems.files.{name}" for name in ("cases", "examples", "tables")},
    **{f"problems.{name}": f"problems.parts.{name}" for name in ("lining", "soil", "tunnel")},
    **{f"problems.{name}": f"problems.{family}.problem" for name, family in _FAMILIES.items()},
    "comparisons.definitions": "comparisons.registry",
    **{f"comparisons.definitions.{name}": f"comparisons.families.{to}.definition" for name, to in _FAMILIES.items()},
}


class MovedModules(MetaPathFinder, Loader):
    """Imports an old path as a module that has the names of the new one."""

    def find_spec(self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None) -> Any:
        moved = fullname.startswith(_PACKAGE) and fullname.removeprefix(_PACKAGE) in MOVED
        return ModuleSpec(fullname, self, is_package=True) if moved else None

    def exec_module(self, module: ModuleType) -> None:
        old = module.__name__.removeprefix(_PACKAGE)
        names = vars(import_module(_PACKAGE + MOVED[old]))
        vars(module).update({name: item for name, item in names.items() if not name.startswith("__")})
        if old == "problems.cases":
            vars(module)["PROBLEM_NAMES"] = tuple(names["problem_names"]())
