"""The command line. See docs/commands.md."""

from cocyclic.cli.app import main

__all__ = ["main"]
