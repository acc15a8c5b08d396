"""Sequential indicator simulation."""
