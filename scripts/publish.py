"""Usage: publish.py WORK JOB"""

from heartstrings.messages import run_script
from heartstrings.pipeline.publish import publish

run_script(publish)
