"""Usage: plan.py STUDY_JSON"""

import sys
from pathlib import Path

from heartstrings.jobs.plan import write_plan
from heartstrings.messages import guarded
from heartstrings.study.study import Study

(study,) = sys.argv[1:]
sys.exit(guarded(lambda: write_plan(Study.read(Path(study)))))
