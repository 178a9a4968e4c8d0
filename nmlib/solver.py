"""`@solver`, under the name that a method of your own imports it by."""

from nmlib.methods.loop.solver import solver

__all__ = ["solver"]
