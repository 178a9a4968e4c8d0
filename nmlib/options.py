"""The kinds of option, under the name that a method of your own imports them by."""

from nmlib.methods.loop.options import BETA, EPS, STEP, Choice, Number, Switch

__all__ = ["BETA", "EPS", "STEP", "Choice", "Number", "Switch"]
