"""Usage: select_members.py REQUEST OUTPUT"""

from heartstrings.messages import run_script
from heartstrings.pipeline.plan import write_plan

run_script(write_plan)
