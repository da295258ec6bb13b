"""Usage: download.py REQUEST SERVICE OUTPUT"""

from heartstrings.pipeline.download import download
from heartstrings.workflow.scripts import run_script

run_script(download)
