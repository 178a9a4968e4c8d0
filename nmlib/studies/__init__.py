"""Experiments that take many runs: comparing methods, sweeping options, probing an answer."""
