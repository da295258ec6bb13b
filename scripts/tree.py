"""Usage: tree.py WORK JOB OUTPUT THREADS MATRIX"""

from heartstrings.messages import run_script
from heartstrings.pipeline.stages import run_stage

run_script(run_stage, "tree")
