"""Usage: plan.py STUDY_JSON"""

import sys
from pathlib import Path

from heartstrings.config.study import Study
from heartstrings.messages import guarded
from heartstrings.pipeline.plan import write_plan

(study,) = sys.argv[1:]
sys.exit(guarded(lambda: write_plan(Study.read(Path(study)))))
