"""Stage 1: from a download and a class list to each person's cells."""
