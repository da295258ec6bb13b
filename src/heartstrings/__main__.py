"""python -m heartstrings"""

import sys

from heartstrings.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
