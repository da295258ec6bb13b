"""Usage: render.py RESULTS JOB_JSON"""

import sys
from pathlib import Path

from heartstrings.config.study import Folders
from heartstrings.messages import guarded
from heartstrings.pipeline.render import render

results, job = sys.argv[1:]
sys.exit(guarded(lambda: render(Folders(Path(results)), Path(job))))
