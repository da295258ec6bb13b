"""Usage: fetch.py STUDY_JSON"""

import sys
from pathlib import Path

from heartstrings.jobs.fetch import fetch_all
from heartstrings.messages import guarded
from heartstrings.study.study import Study

(study,) = sys.argv[1:]
sys.exit(guarded(lambda: fetch_all(Study.read(Path(study)))))
