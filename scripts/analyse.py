"""Usage: analyse.py RESULTS JOB_JSON THREADS"""

import sys
from pathlib import Path

from heartstrings.jobs.analyse import analyse
from heartstrings.messages import guarded
from heartstrings.study.study import Folders

results, job, threads = sys.argv[1:]
sys.exit(guarded(lambda: analyse(Folders(Path(results)), Path(job), int(threads))))
