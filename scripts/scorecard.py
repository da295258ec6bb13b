"""Usage: scorecard.py WORK JOB"""

from heartstrings.messages import run_script
from heartstrings.pipeline.scorecard import write_scorecard

run_script(write_scorecard)
