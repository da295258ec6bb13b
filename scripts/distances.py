"""Usage: distances.py WORK JOB OUTPUT THREADS"""

from heartstrings.messages import run_script
from heartstrings.pipeline.distances import measure_block

run_script(measure_block)
