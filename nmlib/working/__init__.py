"""Hand working: its quantities and rules, marking by follow-through, and diagnosis by search."""
