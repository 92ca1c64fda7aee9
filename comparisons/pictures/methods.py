"""How a method looks and what it is called, the same in every chart of a report."""

from typing import Any

from ..result import CheckResult
from .style import line_style, literal


def method_line(check: CheckResult, method: str) -> dict[str, Any]:
    """Keyword arguments of `Axes.plot` for a method's curve, with its name as the label."""
    place = [known.name for known in check.definition.methods].index(method)
    return line_style(place) | {"label": method_name(check, method)}


def method_name(check: CheckResult, method: str) -> str:
    """A method's name for a legend. A user's method is named by its path, of which the end says most."""
    return literal(method if len(method) <= 36 else f"…{method[-35:]}")
