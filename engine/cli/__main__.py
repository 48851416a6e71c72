"""Runs `farewise-cli` as `python -m farewise.engine.cli`."""

import sys

from . import main

sys.exit(main())
