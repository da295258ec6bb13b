"""Usage: download.py REQUEST SERVICE OUTPUT"""

from heartstrings.messages import run_script
from heartstrings.pipeline.download import download

run_script(download)
