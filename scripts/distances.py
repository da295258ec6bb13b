"""Usage: distances.py OUTPUT THREADS"""

from heartstrings.workflow.blocks import measure_block
from heartstrings.workflow.scripts import run_script

run_script(measure_block)
