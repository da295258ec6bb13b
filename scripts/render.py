"""Usage: render.py OUTPUT"""

from heartstrings.workflow.render import render
from heartstrings.workflow.scripts import run_script

run_script(render)
