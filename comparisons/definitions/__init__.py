"""One module per problem, named after it, whose DEFINITION declares its methods, pairs and pictures."""

from importlib import import_module
from typing import Any

from ..definition import Definition


def definition_of(problem_name: str) -> Definition[Any, Any]:
    return import_module(f".{problem_name.replace('-', '_')}", __package__).DEFINITION
