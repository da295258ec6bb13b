"""Usage: measure_block.py RESULTS JOB_JSON THREADS"""

import sys
from pathlib import Path

from heartstrings.jobs.blocks import measure_block
from heartstrings.messages import guarded
from heartstrings.study.study import Folders

results, job, threads = sys.argv[1:]
sys.exit(guarded(lambda: measure_block(Folders(Path(results)), Path(job), int(threads))))
