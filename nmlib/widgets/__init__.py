"""What a user moves and types in."""
