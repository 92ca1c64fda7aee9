"""The five papers: their figures recomputed, their claims tested and their misprints measured."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
