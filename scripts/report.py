"""Usage: report.py RESULTS"""

import sys
from pathlib import Path

from heartstrings.jobs.finish import write_report
from heartstrings.messages import guarded
from heartstrings.study.study import Folders

(results,) = sys.argv[1:]
sys.exit(guarded(lambda: write_report(Folders(Path(results)))))
