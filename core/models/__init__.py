"""Kriging models: from the user's choices and data to a fit that predicts at any site.

Start with `spec` (what is asked for) and `fitted` (what every fit can answer). Each kind of fit
then has a module: `values`, `cokriging`, `directions`, `classes` and `distribution`.

================================  ==========================================================
`indicators`, `gaussian`,         The components that are kriged for a local distribution
`disjunctive`
`components`, `combiners`         How those are built, and how they are joined
`prior`, `residuals`              A mean from covariates and soft samples, and kriging around it
`anomalies`                       Confining the outlying sites of a series to their surroundings
`class_spans`                     Keeping the classes of a volume near the depths that show them
`fine_detail`                     Taking the nugget of a plume as structure, and not as error
`left_out`                        Predictions of left-out samples, for calibration
`areas`, `blocks`                 Change of support, from points to cells and polygons
`lognormal`, `known_errors`       The back-transform of logarithms; errors of measurement
`composition`                     Parts that must add up to a whole
`overshoot`                       Warnings of estimates far outside the samples
================================  ==========================================================
"""
