"""Stage 3: from what came back to a mark, with every reason to doubt it."""
