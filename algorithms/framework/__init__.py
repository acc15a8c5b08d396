"""One run inside Processing: its parameters, its log, and snapshots of its layers."""
