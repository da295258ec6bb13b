"""Usage: scorecard.py OUTPUT"""

from heartstrings.workflow.scorecard import write_scorecard
from heartstrings.workflow.scripts import run_script

run_script(write_scorecard)
