"""Usage: render.py OUTPUT"""

from heartstrings.pipeline.render import render
from heartstrings.workflow.scripts import run_script

run_script(render)
