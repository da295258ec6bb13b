"""Usage: classify.py OUTPUT THREADS"""

from heartstrings.workflow.scripts import run_script
from heartstrings.workflow.stages import run_stage

run_script(run_stage, "classify")
