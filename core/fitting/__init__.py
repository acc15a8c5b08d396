"""Finding the variogram models that suit the samples."""
