from .check import Check as Check
from .report.write import write_report as write_report
from .run import cross_check as cross_check
from .verdicts import Comparison as Comparison
