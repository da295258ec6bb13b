"""Usage: segment.py REQUEST BATCH"""

from heartstrings.pipeline.batches import segment
from heartstrings.workflow.scripts import run_script

run_script(segment)
