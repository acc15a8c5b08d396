"""The classical neighbourhood: the nearest samples of each site."""
