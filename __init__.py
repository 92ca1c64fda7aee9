"""Check analytical tunnelling methods against independent finite-element models."""

import lazy_loader

from .problems.core import registry as _registry

__version__ = "0.1.0"

# The public names stand in __init__.pyi and load on first use, so that listing the examples needs no numpy.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

# Our own problems are the first plug-in.
_registry.add_built_in(f"{__name__}.comparisons.families:register")
