"""The cases that ship with the product: the TOML files in this folder."""

import tomllib
from pathlib import Path

from ..errors import InputError, suggestion

FOLDER = Path(__file__).parent


def example_names() -> list[str]:
    return sorted(path.stem for path in FOLDER.glob("*.toml"))


def example_text(name: str) -> str:
    """A shipped case, with its comments."""
    if name not in example_names():
        raise InputError(f"there is no example named {name}. {suggestion(name, example_names())}")
    return (FOLDER / f"{name}.toml").read_text(encoding="utf-8")


def example_index() -> list[tuple[str, str, str]]:
    """Name, problem and title of each example."""
    cases = {name: tomllib.loads(example_text(name)) for name in example_names()}
    return [(name, case["problem"], case["title"]) for name, case in cases.items()]
