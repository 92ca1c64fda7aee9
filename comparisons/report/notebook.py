"""A check in a notebook's cell."""

from ..result import CheckResult
from .page import render_fragment
from .verdict_blocks import misfit_blocks, values_table, verdict_notices, worst_tables


def notebook_table(check: CheckResult) -> str:
    """The verdict, the worst comparison of each pair and the values, as HTML. It loads no plotting."""
    return render_fragment([*verdict_notices(check), *worst_tables(check), *values_table(check), *misfit_blocks(check)])
