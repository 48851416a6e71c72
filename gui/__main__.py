"""`python -m farewise.gui`."""

import sys

from .app import main

sys.exit(main())
