"""Usage: encode.py OUTPUT"""

from heartstrings.pipeline.distances import encode
from heartstrings.workflow.scripts import run_script

run_script(encode)
