"""The public surface is a promise. Run this file to add what is new to surface.txt; no line may ever leave it."""

import dataclasses
import inspect
import tempfile
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
from typer.main import get_command

import tunnelcheck
from tunnelcheck.cli.main import app
from tunnelcheck.comparisons import converge, cross_check, fit, sweep
from tunnelcheck.comparisons.registry import definition_of
from tunnelcheck.papers import reproduce
from tunnelcheck.problems.core.inputs import Inputs
from tunnelcheck.problems.core.keys import table_kinds
from tunnelcheck.problems.core.registry import problem_class, problem_names
from tunnelcheck.problems.files.examples import example_names

PINNED = Path(__file__).with_name("surface.txt")
READINGS = {"x": np.arange(26.0, 35), "deflection": np.full(9, 1e-3)}


def arguments(path, function):
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        where = "keyword" if each.kind in (each.KEYWORD_ONLY, each.VAR_KEYWORD) else f"argument {place + 1}"
        yield f"{path} {where} {each.name}" + ("" if each.default is each.empty else f" = {each.default!r}")


def members(path, kind):
    """Of an input, its keys are the promise; its own helpers are not."""
    fields = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    ours = [base for base in reversed(kind.__mro__) if base.__module__.startswith("tunnelcheck")]
    own = {name: member for base in ours for name, member in vars(base).items()}
    if issubclass(kind, Inputs):
        own = vars(kind) if kind.__name__ == "Problem" else {}
    for name in (name for name in {*fields, *own} if not name.startswith(("_", "model_"))):
        yield f"{path}.{name}"
        if inspect.isfunction(own.get(name)):
            yield from arguments(f"{path}.{name}", own[name])


def flags(command, path):
    yield path
    positional = [each for each in command.params if each.param_type_name == "argument"]
    yield from (f"{path} argument {place} {each.name}" for place, each in enumerate(positional, 1))
    yield from (f"{path} {flag}" for each in command.params if each not in positional for flag in each.opts)
    for name, inner in getattr(command, "commands", {}).items():
        yield from flags(inner, f"{path} {name}")


def case_keys(kind, path):
    for name, field in kind.model_fields.items():
        yield (key := f"{path}{field.alias or name}")
        for inner in table_kinds(field.annotation):
            yield from case_keys(inner, f"{key}.")


def json_keys(item, path):
    for key, value in item.items() if isinstance(item, dict) else ():
        yield f"{path}.{key}"
        if key not in ("case", "units", "derived", "details", "tables", "numbers"):
            yield from json_keys(value, f"{path}.{key}")
    for value in item if isinstance(item, list) else ():
        yield from json_keys(value, path)


def surface():
    for folder in ("problems", "comparisons", "papers", "extend"):
        module = import_module(f"tunnelcheck.{folder}")
        for name in module.__all__:
            item, path = getattr(module, name), f"{folder}.{name}"
            yield path
            if inspect.isclass(item) or inspect.isfunction(item):
                yield from members(path, item) if inspect.isclass(item) else arguments(path, item)
    yield from (f"tunnelcheck.{name}" for name in ("__version__", *tunnelcheck.__all__))
    yield from flags(get_command(app), "tunnelcheck")
    yield from (f"example {name}" for name in example_names())
    for name in problem_names():
        yield from case_keys(problem_class(name), f"{name} key ")
        yield from (f"{name} method {method.name}" for method in definition_of(name).methods)
        yield from (f"{name} result {key} [{each.unit}]" for key, each in definition_of(name).quantities.items())

    results = {
        "run": cross_check("beam-point-load", methods=["hetenyi", "fe"], measured=READINGS),
        "converge": converge("beam-point-load"),
        "fit": fit("beam-point-load", READINGS, "loads.1.value", using="hetenyi"),
        "reproduce": reproduce("liang-2024"),
    }
    for command, result in results.items():
        yield from json_keys(result.to_dict(), f"json {command} ")
    with tempfile.TemporaryDirectory() as folder:
        swept = sweep("beam-point-load", "loads.1.x=30", methods="hetenyi", out=folder)
    yield from (f"sweep.csv {column}" for column in swept.columns)
    for result in (results["converge"], results["fit"], results["fit"].table(), results["reproduce"].figures[0], swept):
        yield from members(type(result).__name__, type(result))


@pytest.mark.slow
def test_nothing_public_is_lost_and_nothing_becomes_public_unnoticed():
    pinned, found = set(PINNED.read_text("utf-8").splitlines()), set(surface())
    assert sorted(pinned - found) == [], "a promise is broken"
    assert sorted(found - pinned) == [], f"if these are meant to be public, run: python {__file__}"


if __name__ == "__main__":
    lines = set(surface()) | set(PINNED.read_text("utf-8").splitlines() if PINNED.exists() else ())
    PINNED.write_text("".join(f"{line}\n" for line in sorted(lines)), "utf-8")
