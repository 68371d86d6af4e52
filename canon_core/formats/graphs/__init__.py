"""The readers of graphs and trees, one for each format."""
