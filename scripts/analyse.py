"""Usage: analyse.py RESULTS JOB_JSON THREADS"""

import sys
from pathlib import Path

from heartstrings.config.study import Folders
from heartstrings.messages import guarded
from heartstrings.pipeline.stages import analyse

results, job, threads = sys.argv[1:]
sys.exit(guarded(lambda: analyse(Folders(Path(results)), Path(job), int(threads))))
