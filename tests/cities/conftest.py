from tests.cli.conftest import cli
from tests.web import web

__all__ = ["cli", "web"]
