"""Stage 2: running a student's cells apart, within limits, and bringing back plain data."""
