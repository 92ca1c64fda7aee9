"""Run the methods, measure the discrepancies, give the verdicts and report them."""

import lazy_loader

# The public names stand in __init__.pyi and load on first use, so that a run without a report needs no plotting.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
