"""What counts as the same molecule at each level."""
