"""Usage: publish.py PLAN_FOLDER STEP"""

from heartstrings.workflow.current import publish
from heartstrings.workflow.scripts import run_script

run_script(publish)
