"""Usage: scorecard.py RESULTS"""

import sys
from pathlib import Path

from heartstrings.config.study import Folders
from heartstrings.messages import guarded
from heartstrings.pipeline.summary import write_scorecard

(results,) = sys.argv[1:]
sys.exit(guarded(lambda: write_scorecard(Folders(Path(results)))))
