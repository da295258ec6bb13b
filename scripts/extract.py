"""Usage: extract.py REQUEST BATCH OUTPUT"""

from heartstrings.messages import run_script
from heartstrings.pipeline.batches import extract

run_script(extract)
