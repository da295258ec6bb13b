"""Usage: report.py OUTPUT"""

from heartstrings.report.page import write_report
from heartstrings.workflow.scripts import run_script

run_script(write_report)
