"""`Run` and `Step`, under the name that a method of your own imports them by."""

from nmlib.methods.loop.run import Run, Step

__all__ = ["Run", "Step"]
