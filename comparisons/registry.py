"""What follows from a registered problem: its definition, with any added methods, and its random cases."""

from dataclasses import replace
from typing import Any

from ..problems.core.draws import Draws
from ..problems.core.errors import InputError
from ..problems.core.method import Pair
from ..problems.core.problem import Problem
from ..problems.core.registry import added_methods, family, problem_class, resolve
from .definition import Definition

_MAX_DRAWS = 200


def definition_of(problem_name: str) -> Definition[Any, Any]:
    definition = resolve(family(problem_name).definition)
    for added in added_methods(problem_name):
        method = resolve(added.method)
        pair = Pair(method.name, added.against, added.kind, shares=added.shares)
        definition = replace(definition, methods=(*definition.methods, method), pairs=(*definition.pairs, pair))
    return definition


def random_case(problem_name: str, seed: int) -> Problem:
    """A valid case of the problem, which is the same for the same seed."""
    keys_from, draw = resolve(family(problem_name).random_case), Draws(seed)
    if keys_from is None:
        raise InputError(f"{problem_name} registers no random cases")
    for _ in range(_MAX_DRAWS):
        try:
            case = problem_class(problem_name).from_case(keys_from(draw))
            definition_of(problem_name).shared(case)  # some refusals need the shared inputs
        except InputError:
            continue
        return case
    raise InputError(f"no valid {problem_name} was found in {_MAX_DRAWS} draws")
