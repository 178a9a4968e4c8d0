"""What every method shares: its options, the one loop, and the record of a run."""
