"""Usage: measure_block.py RESULTS JOB_JSON THREADS"""

import sys
from pathlib import Path

from heartstrings.config.study import Folders
from heartstrings.messages import guarded
from heartstrings.pipeline.distances import measure_block

results, job, threads = sys.argv[1:]
sys.exit(guarded(lambda: measure_block(Folders(Path(results)), Path(job), int(threads))))
