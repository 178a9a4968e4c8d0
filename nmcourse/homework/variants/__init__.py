"""The numbers that each student gets."""
