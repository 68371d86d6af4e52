"""The levels of scheme m1, which docs/scheme-m1.md defines. Scheme m2 uses none of this."""
