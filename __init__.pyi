from .comparisons import *  # noqa: F403
from .problems import *  # noqa: F403

__version__: str
