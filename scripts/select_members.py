"""Usage: select_members.py REQUEST OUTPUT"""

from heartstrings.workflow.plan import write_plan
from heartstrings.workflow.scripts import run_script

run_script(write_plan)
