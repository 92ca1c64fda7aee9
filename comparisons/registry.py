"""A registered problem's definition, with the methods that were added to it."""

from dataclasses import replace
from typing import Any

from ..problems.core.method import Pair
from ..problems.core.registry import added_methods, family, resolve
from .definition import Definition


def definition_of(problem_name: str) -> Definition[Any, Any]:
    definition = resolve(family(problem_name).definition)
    for added in added_methods(problem_name):
        method = resolve(added.method)
        pair = Pair(method.name, added.against, added.kind, shares=added.shares)
        definition = replace(definition, methods=(*definition.methods, method), pairs=(*definition.pairs, pair))
    return definition
