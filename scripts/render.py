"""Usage: render.py RESULTS JOB_JSON"""

import sys
from pathlib import Path

from heartstrings.jobs.render import render
from heartstrings.messages import guarded
from heartstrings.study.study import Folders

results, job = sys.argv[1:]
sys.exit(guarded(lambda: render(Folders(Path(results)), Path(job))))
