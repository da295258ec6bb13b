"""Usage: publish.py PLAN_FOLDER STEP"""

from heartstrings.pipeline.publish import publish
from heartstrings.workflow.scripts import run_script

run_script(publish)
