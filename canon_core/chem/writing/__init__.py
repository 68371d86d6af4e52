"""From a connection table to SMILES, molfiles and pictures. None of it bears on a key."""
