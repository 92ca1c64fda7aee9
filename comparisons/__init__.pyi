from .check import Check as Check
from .cross_checking import assert_agrees as assert_agrees
from .cross_checking import cross_check as cross_check
from .report.write import write_report as write_report
from .verdicts import Comparison as Comparison
