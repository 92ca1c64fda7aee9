"""What is asked and what comes back: checked inputs, units, case files and result types."""

import lazy_loader

# The public names stand in __init__.pyi and load on first use, so that listing the examples needs no numpy.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
