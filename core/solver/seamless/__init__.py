"""The default neighbourhood: all samples, the far ones pooled."""
