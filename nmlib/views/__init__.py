"""Ways to look at a run. They read its record, and compute no iterate."""
