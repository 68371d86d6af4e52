"""The rules that every level shares: hydrogens, salts, resonance and stereo."""
