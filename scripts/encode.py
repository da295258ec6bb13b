"""Usage: encode.py OUTPUT"""

from heartstrings.workflow.blocks import encode
from heartstrings.workflow.scripts import run_script

run_script(encode)
