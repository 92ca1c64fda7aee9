from .comparisons.cross_checking import assert_agrees as assert_agrees
from .comparisons.cross_checking import cross_check as cross_check
from .comparisons.report.write import write_report as write_report
from .problems.files.cases import load_case as load_case

__version__: str
