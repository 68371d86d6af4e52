"""The rules that every level shares: normalising, resonance and stereo."""
