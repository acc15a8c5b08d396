"""Cross-validation: predicting samples that were held out, and scoring the result.

Start at `crossvalidation.validate`. It takes a `Split` from `schemes`, predicts its sites, and has
`assessment` turn the predictions into the `Validation` of `outcome`. The formulas of the scores are
in `scores`, and `judging` says how far they can be trusted. The other modules repeat that test to
answer one question each.
"""
