"""Where a run predicts: the cells of its grid, and its target sites."""
