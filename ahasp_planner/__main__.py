"""`python -m ahasp_planner` is the `ahasp` command."""

import sys

from ahasp_planner.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
