"""Usage: judge.py OUTPUT THREADS"""

from heartstrings.workflow.scorecard import write_verdicts
from heartstrings.workflow.scripts import run_script

run_script(write_verdicts)
