"""Usage: tree.py OUTPUT THREADS"""

from heartstrings.pipeline.stages import run_stage
from heartstrings.workflow.scripts import run_script

run_script(run_stage, "tree")
