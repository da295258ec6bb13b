"""Usage: fetch.py STUDY_JSON"""

import sys
from pathlib import Path

from heartstrings.config.study import Study
from heartstrings.messages import guarded
from heartstrings.pipeline.download import fetch_all

(study,) = sys.argv[1:]
sys.exit(guarded(lambda: fetch_all(Study.read(Path(study)))))
