"""From maps to decisions: zones, suspect samples, and where to sample next."""
