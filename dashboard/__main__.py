"""`python -m dashboard`, for when the `carereach` command is not on the path."""

import sys

from dashboard.cli import main

sys.exit(main())
