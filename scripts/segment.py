"""Usage: segment.py REQUEST BATCH"""

from heartstrings.messages import run_script
from heartstrings.pipeline.batches import segment

run_script(segment)
