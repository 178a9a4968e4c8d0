"""What is to be minimised: formulas, the catalogue, and f as a method sees it."""
