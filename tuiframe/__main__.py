"""`python -m tuiframe`."""

import sys

from tuiframe.cli.main import main

sys.exit(main())
