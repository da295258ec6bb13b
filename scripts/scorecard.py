"""Usage: scorecard.py RESULTS"""

import sys
from pathlib import Path

from heartstrings.jobs.finish import write_scorecard
from heartstrings.messages import guarded
from heartstrings.study.study import Folders

(results,) = sys.argv[1:]
sys.exit(guarded(lambda: write_scorecard(Folders(Path(results)))))
