"""The levels of scheme m1, which docs/molecules.md defines. Scheme m2 uses none of this."""
