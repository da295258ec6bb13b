"""Usage: download.py REQUEST SERVICE OUTPUT"""

from heartstrings.workflow.download import download
from heartstrings.workflow.scripts import run_script

run_script(download)
