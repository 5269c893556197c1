"""Serves an app to many viewers from one process, over SSH or in the browser."""

from tuiframe.serve.entry import ssh, web
from tuiframe.serve.errors import ServeError
from tuiframe.serve.limits import Limits
from tuiframe.serve.server import Server

__all__ = ["Limits", "ServeError", "Server", "ssh", "web"]
