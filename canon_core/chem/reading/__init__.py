"""From text, or an RDKit molecule, to a connection table."""
