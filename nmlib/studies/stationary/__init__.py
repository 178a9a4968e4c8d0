"""Solve ∇f = 0 and classify each solution: exactly where that can be done, else by a search."""
