"""A folder for each of our own problems. Each registers itself when it is imported, as a plug-in does."""

import pkgutil
from importlib import import_module


def register() -> None:
    for family in pkgutil.iter_modules(__path__):
        import_module(f"{__name__}.{family.name}")
