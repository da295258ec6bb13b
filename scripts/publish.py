"""Usage: publish.py PLAN_FOLDER STEP"""

from heartstrings.workflow.publish import publish
from heartstrings.workflow.scripts import run_script

run_script(publish)
