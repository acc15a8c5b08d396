"""Local distributions of values and of classes, kriged from indicators."""
