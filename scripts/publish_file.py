"""Usage: publish_file.py WORK STORED NAME"""

from heartstrings.messages import run_script
from heartstrings.pipeline.publish import publish_file

run_script(publish_file)
