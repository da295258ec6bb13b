"""Usage: judge.py OUTPUT THREADS"""

from heartstrings.pipeline.judge import write_verdicts
from heartstrings.workflow.scripts import run_script

run_script(write_verdicts)
