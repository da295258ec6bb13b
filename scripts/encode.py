"""Usage: encode.py WORK JOB"""

from heartstrings.messages import run_script
from heartstrings.pipeline.distances import encode

run_script(encode)
