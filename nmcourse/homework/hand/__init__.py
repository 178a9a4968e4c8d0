"""Tasks that are worked by hand."""
