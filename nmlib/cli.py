"""The door to the `nmlib` command."""

from nmcourse.cli import main

__all__ = ["main"]
