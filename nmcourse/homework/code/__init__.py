"""Tasks that are answered with a function."""
