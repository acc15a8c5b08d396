"""The thresholds that were found by trial, each with its unit and its reason.

A number that follows from a formula, a format or the precision of arithmetic stands beside its use. Sizes at which a
job is refused are in `limits`.
"""

# --- Statistical defaults: changing one changes the automatic results.

# Deviance. Chance alone gives isotropic data this gain less than once in fifty times.
CLEAR_ANISOTROPY = 8.0
# Deviance. Chance alone passes this gain over a pure nugget about once in twenty times.
CLEAR_STRUCTURE = 5.0
# Deviance that a shape must gain over the exponential: the smoother it is, the more a wrong choice costs.
SHAPE_HANDICAP = {"spherical": 1.0, "matern": 4.0, "gaussian": 6.0, "hole": 12.0}
# Deviance. Little is asked: a needless structure costs next to nothing, and a missing one ruins the gaps.
SECOND_STRUCTURE = 2.0
# Kurtoses. Past them a few samples make most of the variance, and rings or a streak would only join them up.
SPIKY_FOR_WAVES, SPIKY_FOR_DIRECTIONS = 7.0, 25.0
# Student's t of the log of the anisotropy ratio, around 0. Its tails are heavy, since rows and strata do reach extreme
# ratios.
ANISOTROPY_PRIOR, ANISOTROPY_FREEDOM = 0.35, 10.0
# Standard deviation of the log of the variance that a model implies, around that of the samples. It keeps a long range
# from carrying the sill far past them.
VARIANCE_PRIOR = 0.25
# Standard deviations, on log scales, around the pooled values. One indicator alone knows little of either.
INDICATOR_RANGE_PRIOR, INDICATOR_NUGGET_PRIOR = 0.6, 1.0
# Samples. With fewer, a fit to classes settles on one size of patch, and is too sure between and beyond the samples.
SAMPLES_TO_TRUST_ONE_SCALE = 1500
# Share of the semivariance. So much of a short and of a long structure is then added.
OTHER_SCALES = 0.3
# Chance that two samples are equal. Above it, only a transform by ranks has the point masses that they need.
TIES_FOR_RANKS = 0.025
# Share of the score. Normal scores follow every accident of the sample, so they must win clearly.
NORMAL_SCORE_HANDICAP = 0.01
# Share of the semivariance between neighbouring rows of a machine that must be the rows' own, and not the ground's.
CLEAR_JUMP_BETWEEN_ROWS = 0.15
# Standard errors of the difference between two components' scores. It keeps a near tie from going all one way.
WEIGHT_TEMPER = 0.2
# Weight of the Gaussian component where too few samples can tell. Indicators know nothing beyond the few values seen.
WEIGHT_WITH_FEW_SAMPLES = 0.8
# Weight from which it stands alone. What is left then only adds the indicators' far wider spread, in stripes.
WEIGHT_TO_STAND_ALONE = 0.9
# Weight of the Gaussian component. Its realisations have the better texture, so they are taken down to this.
WEIGHT_TO_SIMULATE_SCORES = 0.3
# Left-out samples. The model's own variance counts for as many, so that a few lucky ones do not narrow it.
MODEL_VARIANCE_WEIGHT = 5
# Share of the scores' variance. A soft sample that leaves less open counts as a measurement.
SURE_SOFT_SAMPLE = 0.1
# Standard deviation around 1, and its cap. Soft samples are believed unless the measured ones speak against them.
SOFT_TRUST_PRIOR, MOST_SOFT_TRUST = 0.35, 1.3
# Ratio to the samples' mean. A lognormal correction that passes it rests on logs that are not normal.
INFLATED_MEAN = 1.2
# Normal scores. Even without a nugget, a mean of tied values does not tie.
LEAST_BLOCK_SMOOTHING = 0.15
# Share of the distribution. Ties that hold less lose little by sharing the middle of their ranks.
SPIKE_OF_TIES = 0.1
# Normal scores that the outermost class runs past the last sample. It gives about the right mean excess.
TAIL_RUN_ON = 0.75
# Standard deviations that a transform's table runs past the samples, since cells outnumber them.
TRANSFORM_REACH = 3.0
# Ranges of the samples, at most. Otherwise a few cells far up a lognormal tail would make most of the mean.
TRANSFORM_CAP = 5.0
# Standard deviations, on log scales, around the fitted model. They bound what realisations draw from few samples.
DRAWN_RANGE_PRIOR, DRAWN_NUGGET_PRIOR = 0.5, 0.9
# Samples that make a tail, and the standard deviation of the log of its length: about 1 / √6, as for any mean excess.
SAMPLES_IN_A_TAIL, TAIL_SPREAD = 6, 0.5
# Lengths of the usual triangle that make a gap. Among thousands of random places none is so long.
FOOTPRINT_GAP = 2.7
# Widths of the narrower of two clusters. A person would draw one outline around those that lie closer together.
FOOTPRINT_BRIDGE = 1.0
# Share of the best gain. Places that reach it differ by less than the lattice of candidates can tell.
EQUALLY_GOOD_PLACE = 0.995
# Rank correlation of readings with their errors, from which the errors are taken to be stated from the readings.
ERRORS_FOLLOW_READINGS = 0.5
# Share of a raster's variance. If a few far cells make more of it, they would take a zone for themselves.
VARIANCE_OF_WILD_CELLS = 0.2
# Share of the cells. More than that are ground worth a zone of its own.
SHARE_OF_WILD_CELLS = 0.02

# --- Warnings and advice: changing one changes no map.

# Share of the samples' range. Sound kriging passes a peak or continues a slope by less.
OVERSHOOT = 0.5
# Ratio of a typed model's variance to the samples', either way. So large a gap points to other units.
WRONG_SILL = 4.0
# Share of the samples. A class that holds more is too wide to place a limit within it.
WIDE_CLASS = 0.3
# Share of the sill. If the model rises by more before the closest pairs, their layout cannot show its nugget.
UNSEEN_RISE = 0.2
# Share of the cells. If more hold a sample, and so are the same in every realisation, areas seem surer than they are.
FIXED_CELLS = 0.25
# Deviations of the scores by which a covariate would move a site past all the samples. A distribution cannot follow.
BEYOND_COVARIATE = 1.0
# Share of the variance. With less nugget, a map misses its samples mostly by the size of its cells.
NUGGET_THAT_SMOOTHS = 0.01
# Deviance over a pure nugget from which even a few samples leave no doubt of their pattern.
PLAIN_STRUCTURE = 15.0
# Ratio of the cells' distance from the samples to the tested sites'. Past it the scores flatter the map.
FLATTERING_GAP = 2.5
# Choices that an automatic fit counts for. On pure noise, a distribution gains about so many samples' share of its
# score.
CHOICES_OF_A_FIT = 1.5
# Ratio of scores. Held-out samples lie among the others, and so do not show the seams that few neighbours leave in
# gaps.
FEWER_NEIGHBOURS_BETTER = 0.98

# --- Approximations: changing one trades time against the gap to the exact result.

# Samples. Up to here one exact system costs no more than patches do.
SAMPLES_SOLVED_WHOLE = 1500
# Pools that stand for a larger survey where one system must see all of it: for its mean, and for a sampling plan.
POOLS_OF_A_WHOLE_SURVEY = 1500
# Pools. A drift's coefficients need the contrasts that pooling hides.
POOLS_WITH_DRIFT = 3000
# Deviations of the samples that may be lost by never splitting a pool, by the size of the job.
DETAIL_LOST_IN_POOLS = {1e5: 0.01, 5e5: 0.02}
# Deviations between a patch and a far larger one: among the samples, and in gaps, where the error bars are far wider.
PATCH_TOLERANCES = (0.014, 0.03)
# Samples of a survey, times the cube of the members of a patch. So much work is short beside the rest of a run, and a
# survey gets as many pools as it buys, even if fewer would do.
AFFORDABLE_PATCH_WORK = 1.5e12
# Pools around a patch whose samples are left out. They lie among others, which screen the far ones.
POOLS_AROUND_LEFT_OUT = 100
# Deviations of the samples by which the interpolated far field may miss. It is well below what pooling loses.
FAR_FIELD_TOLERANCE = 1.5e-3
# Multiplications within a matrix product that take as long as one structure's semivariance, and as the Python calls of
# one box of that far field. They choose the size of its boxes.
COST_OF_A_SEMIVARIANCE, COST_OF_A_BOX = 130, 4e6
# Share of the sill. With more nugget, single precision serves a patch under any model, and right beside its samples.
NUGGET_FOR_SINGLE_PRECISION = 0.01
# Share of the sill. With a rough model it serves too, if no member is predicted from the others more closely.
PIVOT_FOR_SINGLE_PRECISION = 5e-4
# Samples up to which a variogram's likelihood is exact. Beyond, one sample more or less reshuffles the approximation.
EXACT_LIKELIHOOD = 400
# The same where it only ranks many rough options, such as covariates.
EXACT_LIKELIHOOD_TO_RANK = 60
# Earlier samples that each one is conditioned on beyond that. The cost goes with their cube.
LIKELIHOOD_NEIGHBOURS = 20
# Samples whose terms are summed, which bounds the time of a fit however large the survey.
LIKELIHOOD_TERMS = 2000
# Samples. Beyond, every distinct model of an indicator costs a system a patch, so they share their ranges.
SAMPLES_TO_SHARE_RANGES = 1500
# Different nuggets among those models, in surveys of more than so many samples.
MOST_NUGGETS = {SAMPLES_TO_SHARE_RANGES: 5, 6000: 3, 100_000: 2}
# Samples. Beyond, the indicators take most of the time of an automatic distribution, and must earn it.
SAMPLES_TO_DROP_INDICATORS = 1500
# Share of the score that they must gain over the Gaussian component alone.
INDICATORS_WORTH_THE_TIME = 0.004
# Weight of the Gaussian component from which the indicators count too little to need a model each.
DOMINANT_GAUSSIAN_WEIGHT = 0.75
# Samples. A hole effect gives weight to every far one, which makes a larger survey slow; its samples draw the waves
# anyway.
SAMPLES_WITH_HOLE_EFFECT = 20_000
# Samples. So many tell a share to within one in a hundred.
LEFT_OUT_TO_CALIBRATE = 3000
# Samples. All the models are scored on the same ones, so fewer tell them apart.
LEFT_OUT_TO_RANK = 1500
# Samples up to which validation chooses the covariates anew for single samples, and fits them anew for folds. The
# flattery that this removes falls as the samples grow, and its cost rises.
SAMPLES_TO_CHOOSE_AGAIN, SAMPLES_TO_FIT_AGAIN = 300, 5000
# Points, of which all pairs are taken for the mean semivariance within an area.
PAIRED_POINTS_OF_AN_AREA = 1500
# Holes. From here on, the error of the mean in depth adds too little to the variance to pay for a second kriging.
HOLES_TO_KNOW_A_PROFILE = 30
# Share of a volume that may lie above or below the holes nearby without a warning. Holes never end quite level.
BEYOND_THE_HOLES = 0.15
# Folds of whole holes. Each costs its own systems, and fewer would leave the others too few neighbours.
FOLDS_OF_HOLES = 8
# Samples from which the ways round barriers are found. Each costs two searches of the whole mesh.
LANDMARKS = 80
# Further coordinates that carry those ways. Each slows every distance, and few barriers need more than three.
DETOUR_AXES = 6
# Samples of those folds. No further fold is solved once so many are predicted.
LEFT_OUT_IN_HOLES = 1000
# Samples. From here on, the uncertainty of the range and the nugget adds too little to pay for more systems.
SAMPLES_TO_FIX_PARAMETERS = 400

# --- Speed alone: changing one changes no result beyond rounding.

# Threads. Past them, waiting for Python's lock outweighs the extra cores.
MOST_THREADS = 8
# Samples. Where they outnumber the cells they set the time, and tiles must stay short enough to cancel.
SAMPLES_PER_TILE = 30_000
# Bytes of solved patches that are kept, so that the next row of tiles finds them.
KEPT_PATCH_BYTES = 160 << 20
