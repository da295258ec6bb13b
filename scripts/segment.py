"""Usage: segment.py REQUEST BATCH"""

from heartstrings.workflow.extract import segment
from heartstrings.workflow.scripts import run_script

run_script(segment)
