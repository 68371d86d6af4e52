"""How scheme m1 reads a molecule, which is through RDKit. Scheme m2 uses none of this."""
