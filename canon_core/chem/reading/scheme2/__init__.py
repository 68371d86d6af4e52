"""How scheme m2 reads a molecule. Its parsers and rules are our own, so no toolkit can alter a key.

A parser fills a `Sketch`. `completion` gives that its bond orders and hydrogens, the format's own
module adds the marks, and `reader` makes a `Reading` of the result.
"""
