"""From Python's many forms of a graph to the parts of a `Graph`, whose constructors call these."""
