"""Usage: render.py WORK JOB OUTPUT"""

from heartstrings.messages import run_script
from heartstrings.pipeline.render import render

run_script(render)
