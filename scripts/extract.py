"""Usage: extract.py REQUEST BATCH"""

from heartstrings.workflow.extract import extract
from heartstrings.workflow.scripts import run_script

run_script(extract)
