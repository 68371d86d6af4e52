"""The readers of molecule files, one for each format."""
