"""A cross-check as users get it: the data, with shortcuts to the code that draws and stores it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from .pictures.look import Language, Style
from .result import CheckResult

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pyvista import Plotter


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Check(CheckResult):
    """Every method's solution to one problem, and the verdicts on them."""

    def figures(self, *, style: Style = "report", language: Language = "en") -> Mapping[str, "Figure"]:
        """Every picture by name, as a matplotlib figure to restyle. Each call gives new ones, drawn on demand.

        `style="paper"` draws them for a journal, and `language="zh"` labels them in Chinese.
        """
        from .report.by_name import figures_of

        return figures_of(self, style, language)

    def plotters(self) -> Mapping[str, "Plotter"]:
        """Every field view by name, as a PyVista plotter. Without OpenGL, asking for one raises MachineError."""
        from .report.by_name import plotters_of

        return plotters_of(self)

    def to_dict(self) -> dict[str, Any]:
        """The contents of result.json."""
        from .stored import result_dict

        return result_dict(self)

    def _repr_html_(self) -> str:
        from .report.notebook import notebook_table

        return notebook_table(self)
