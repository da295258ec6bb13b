"""Usage: report.py WORK JOB OUTPUT"""

from heartstrings.messages import run_script
from heartstrings.report.report import write_report

run_script(write_report)
