"""The three predictors: values, distributions and classes."""
