"""Sequential simulation, by indicators or of normal scores."""
