"""Parameter definitions."""
