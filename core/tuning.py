"""The thresholds that were found by trial, each with its unit and its reason.

A number that follows from a formula, a format or the precision of arithmetic stands beside its use.
Sizes at which a job is refused are in `limits`. docs/methods.md repeats a few of these values.

A deviance is -2 times a log-likelihood. A large survey is kriged in overlapping patches. The
members of a patch's system are the samples near it, and pools, which are means of farther samples.
"""

# --- Choosing a variogram: changing one changes the automatic results.

# Anisotropy is kept if it lowers the deviance by this much. Chance alone gives isotropic data such
# a gain less than once in fifty times.
CLEAR_ANISOTROPY = 8.0
# The samples show a pattern if a model lowers the deviance of a pure nugget by this much. Chance
# alone does so about once in twenty times.
CLEAR_STRUCTURE = 5.0
# A shape must lower the deviance of the exponential by this much. The smoother it is, the more a
# wrong choice costs.
SHAPE_HANDICAP = {"spherical": 1.0, "matern": 4.0, "gaussian": 6.0, "hole": 12.0}
# A second structure must lower the deviance by this much. Little is asked: a needless structure
# costs next to nothing, and a missing one ruins the map in the gaps.
SECOND_STRUCTURE = 2.0
# Past this kurtosis no hole effect is tried. A few samples then make most of the variance, and
# rings would only join them up.
SPIKY_FOR_WAVES = 7.0
# Past this kurtosis no anisotropy is tried, since a streak would only join up those few samples.
SPIKY_FOR_DIRECTIONS = 25.0
# The log of the anisotropy ratio has a Student's t prior around 0, with this scale.
ANISOTROPY_PRIOR = 0.35
# That prior has so many degrees of freedom. Its tails are heavy, since rows and strata do reach
# extreme ratios.
ANISOTROPY_FREEDOM = 10.0
# The log of the variance that a model implies has a prior around that of the samples, with this
# standard deviation. It keeps a long range from carrying the sill far past them.
VARIANCE_PRIOR = 0.25
# The log of an indicator's range has a prior around the range of all indicators together, with this
# standard deviation. One indicator alone tells little of it.
INDICATOR_RANGE_PRIOR = 0.6
# The log of its nugget has such a prior too, with this standard deviation.
INDICATOR_NUGGET_PRIOR = 1.0
# With up to so many samples, the model of a class gets a short and a long structure as well. The
# fit alone settles on one size of patch, and is too sure between and beyond the samples.
SAMPLES_TO_TRUST_ONE_SCALE = 1500
# Each of those two structures gets this share of the fitted semivariance.
OTHER_SCALES = 0.3
# The rows of a machine have errors of their own if this share of the semivariance between
# neighbouring rows is theirs, and not the ground's.
CLEAR_JUMP_BETWEEN_ROWS = 0.05
# The model of such rows follows the shape of the variogram between them, with this standard
# deviation in the log of each lag. It is about the sampling error of a lag.
SHAPE_ACROSS_ROWS = 0.02
# For that variogram and the likelihood, this share of the readings at either end is pulled in. What
# they had beyond counts as nugget.
WILD_TAIL_OF_A_HARVEST = 0.005
# From this rank correlation of readings with their errors, the errors are taken to have been stated
# from the readings.
ERRORS_FOLLOW_READINGS = 0.5
# In a series, an error of prediction counts as at most so many standard deviations. One well that
# is pumped dry would otherwise set the model, and widen the intervals of all the others.
WILD_ERROR = 3.0
# A site of a series is outlying if the others miss it by so many standard deviations. Among fewer
# sites than the second number, the odd one may as well be the truth about its part of the ground.
OUTLYING_SITE = 6.0
FEWEST_SITES_WITH_AN_OUTLIER = 10

# --- Distributions and simulation: changing one changes the automatic results.

# If two samples are equal with more than this chance, they are transformed by ranks. No other
# transform has the point masses that they need.
TIES_FOR_RANKS = 0.025
# Equal values count as a spike from this share of the distribution. Ties that hold less lose little
# by sharing the middle of their ranks.
SPIKE_OF_TIES = 0.1
# Normal scores must beat other transforms by this share of the score, since they follow every
# accident of the sample.
NORMAL_SCORE_HANDICAP = 0.01
# The weights of a blend are averaged over those that score within about so many standard errors of
# the best. The error is that of the difference between the two components' scores. It keeps a near
# tie from going all one way.
WEIGHT_TEMPER = 0.2
# The Gaussian component gets this weight where the samples are too few to tell. Indicators know
# nothing beyond the few values seen.
WEIGHT_WITH_FEW_SAMPLES = 0.8
# From this weight the Gaussian component may stand alone. What is left then only adds the
# indicators' far wider spread, in stripes.
WEIGHT_TO_STAND_ALONE = 0.9
# Realisations come from the Gaussian component if it has at least this weight. They have the better
# texture.
WEIGHT_TO_SIMULATE_SCORES = 0.3
# When variances are calibrated, the model's variance counts for so many left-out samples, so that a
# few lucky ones do not narrow it.
MODEL_VARIANCE_WEIGHT = 5
# A soft sample counts as a measurement if it leaves open less than this share of the scores'
# variance.
SURE_SOFT_SAMPLE = 0.1
# The trust in soft samples has a prior around 1, with this standard deviation. They are believed
# unless the measured ones speak against them.
SOFT_TRUST_PRIOR = 0.35
# That trust never passes this factor.
MOST_SOFT_TRUST = 1.3
# A lognormal correction may raise the mean to this ratio of the samples' mean. One that passes it
# rests on logs that are not normal.
INFLATED_MEAN = 1.2
# With a fitted model, it may never raise the mean of a map past this ratio of the samples' mean. It
# is exponential in the sill, which a few samples tell only roughly.
RUNAWAY_MEAN = 1.5
# In a map through the samples, two are twins if they are closer than this share of the usual
# distance to the third neighbour, which is about a fifth of that to the nearest.
TWIN_DISTANCE = 0.1
# Twins disagree if their semivariance for each unit of distance is so many times that of other
# neighbours. It is a difference of over three standard deviations.
TWIN_SLOPE = 10.0
# The transform of a block is smoothed over at least this width, in normal scores. Even without a
# nugget, a mean of tied values does not tie.
LEAST_BLOCK_SMOOTHING = 0.15
# The outermost class runs so far past the last sample, in normal scores. It gives about the right
# mean excess.
TAIL_RUN_ON = 0.75
# The table of a transform runs so many standard deviations past the samples, since cells outnumber
# them.
TRANSFORM_REACH = 3.0
# It ends at most so many times the samples' range above the largest. Otherwise a few cells far up a
# lognormal tail would make most of the mean.
TRANSFORM_CAP = 5.0
# A realisation draws the log of its range with this prior standard deviation around the fitted one.
# It bounds what is drawn from few samples.
DRAWN_RANGE_PRIOR = 0.5
# It draws the log of its nugget likewise, with this standard deviation.
DRAWN_NUGGET_PRIOR = 0.9
# So many of the outermost samples tell the length of a tail.
SAMPLES_IN_A_TAIL = 6
# A realisation draws the log of that length with this standard deviation. It is about 1 / √6, as
# for any mean excess of six values.
TAIL_SPREAD = 0.5

# --- Footprints, plans and zones: changing one changes the automatic results.

# A triangle of samples spans a gap if it is so many times as long as the usual one. Among thousands
# of random places none is so long.
FOOTPRINT_GAP = 2.7
# Two clusters are joined if they lie within so many widths of the narrower. A person would draw one
# outline around them.
FOOTPRINT_BRIDGE = 1.0
# Places for a new sample count as equal if they reach this share of the best gain. They differ by
# less than the lattice of candidates can tell.
EQUALLY_GOOD_PLACE = 0.995
# A few extreme cells are pulled in if they make more than this share of a raster's variance. They
# would take a zone for themselves.
VARIANCE_OF_WILD_CELLS = 0.2
# They are few up to this share of the cells. More than that are ground worth a zone of its own.
SHARE_OF_WILD_CELLS = 0.02

# --- Warnings and advice: changing one changes no map.

# A map is suspect if it passes the samples by this share of their range. Sound kriging passes a
# peak or continues a slope by less.
OVERSHOOT = 0.5
# A typed model is suspect if its variance and the samples' differ by this factor, either way. So
# large a gap points to other units.
WRONG_SILL = 4.0
# A class that holds more than this share of the samples is too wide to place a limit within it.
WIDE_CLASS = 0.3
# If the model rises by more than this share of the sill before the closest pairs, their layout
# cannot show its nugget.
UNSEEN_RISE = 0.2
# If more than this share of the cells hold a sample, and so are the same in every realisation,
# areas seem surer than they are.
FIXED_CELLS = 0.25
# A covariate is far beyond the samples if it would move a site past all of them by so many standard
# deviations of the scores. Stated cut-offs cannot follow.
BEYOND_COVARIATE = 1.0
# Beyond the samples, a relation goes on in logarithms, or from a curve, only if that lowers the
# deviance by so much. Over a narrow range they fit as a line does, and far off they differ.
CLEARLY_NOT_STRAIGHT = 10.0
# Up to so many samples, a clear plane takes the place of a fitted variogram. More show the slope in
# their variogram.
SAMPLES_ON_A_PLANE = 12
# A plane is clear if it leaves no more than this share of the variance.
SCATTER_ABOUT_A_PLANE = 0.1
# Independent values must also fit a plane as well with no more than this chance.
PLANE_BY_CHANCE = 0.02
# A nugget smooths a map from this share of the variance. With less, a map misses its samples mostly
# by the size of its cells.
NUGGET_THAT_SMOOTHS = 0.01
# Up to so many water levels are taken as exact. More are a regional survey, whose wells tap
# different depths on different days, and are enough to measure the nugget that this makes.
MOST_EXACT_WELLS = 100
# If a model lowers the deviance of a pure nugget by this much, even a few samples leave no doubt of
# their pattern.
PLAIN_STRUCTURE = 15.0
# The scores flatter a map if its cells lie so many times as far from the samples as the tested
# sites do.
FLATTERING_GAP = 2.5
# An automatic fit counts as so many choices made on the tested values. On pure noise, a
# distribution gains about so many samples' share of its score.
CHOICES_OF_A_FIT = 1.5
# Fewer neighbours are advised only if they score below this ratio to the default. Held-out samples
# lie among the others, and so do not show the seams that few neighbours leave in gaps.
FEWER_NEIGHBOURS_BETTER = 0.98
# In the totals of a lognormal series, this number over the count of sites is the share of each
# cell's error variance that all cells have in common. Without it, the 90% intervals of simulated
# plumes held their mean only three times in four.
COMMON_ERROR_OF_A_PLUME = 2.0
# In choosing the length of composites, so many of them cost as much time as is worth spending to
# keep all the detail of the logs. No automatic length gives more.
COMPOSITES_WORTH_ALL_DETAIL = 60_000
# Composites are longer than the usual logged interval only where they would be more than this.
FEW_COMPOSITES = 15_000

# --- Approximations in kriging: changing one trades time against the gap to the exact result.

# Up to so many samples are solved in one exact system, which costs no more than patches do.
SAMPLES_SOLVED_WHOLE = 1500
# So many pools stand for a larger survey where one system must see all of it: for its mean, and for
# a sampling plan.
POOLS_OF_A_WHOLE_SURVEY = 1500
# With a drift it takes so many, since the coefficients need the contrasts that pooling hides.
POOLS_WITH_DRIFT = 3000
# A pool is never split if it hides less than so many standard deviations of the samples. The keys
# are sizes of the job, in samples.
DETAIL_LOST_IN_POOLS = {1e5: 0.01, 5e5: 0.02}
# A patch may differ from a far larger one by so many standard deviations: first among the samples,
# and then in gaps, where the error bars are far wider.
PATCH_TOLERANCES = (0.014, 0.03)
# A survey gets as many pools as this much work buys, even if fewer would do. Work is its samples
# times the cube of a patch's members, and this much is short beside the rest of a run.
AFFORDABLE_PATCH_WORK = 1.5e12
# A patch whose samples are left out gets so many pools around it. Those samples lie among others,
# which screen the far ones.
POOLS_AROUND_LEFT_OUT = 100
# The interpolated far field may miss by so many standard deviations of the samples. It is well
# below what pooling loses.
FAR_FIELD_TOLERANCE = 1.5e-3
# One structure's semivariance takes as long as so many multiplications within a matrix product. It
# helps to choose the size of the far field's boxes.
COST_OF_A_SEMIVARIANCE = 130
# The Python calls of one such box take as long as so many of those multiplications.
COST_OF_A_BOX = 4e6
# In a patch of fewer cells, setting up the boxes takes longer than kriging each cell directly.
CELLS_TO_REPAY_A_FAR_FIELD = 2000
# With a nugget above this share of the sill, single precision serves a patch under any model, and
# right beside its samples.
NUGGET_FOR_SINGLE_PRECISION = 0.01
# It also serves a model that is not smooth at the origin, if no member is predicted from the others
# with a variance below this share of the sill.
PIVOT_FOR_SINGLE_PRECISION = 5e-4
# The mean semivariance within an area is taken over all pairs of at most so many of its points.
PAIRED_POINTS_OF_AN_AREA = 1500
# The ways round barriers are found from so many samples. Each costs two searches of the whole mesh.
LANDMARKS = 80
# At most so many further coordinates carry those ways. Each slows every distance, and few barriers
# need more than three.
DETOUR_AXES = 6
# From so many holes, the error of the mean in depth is ignored. It adds too little to the variance
# to pay for a second kriging.
HOLES_TO_KNOW_A_PROFILE = 30

# --- Approximations in fitting and validation: changing one trades time against exactness.

# A variogram's likelihood is exact up to so many samples. Beyond, one sample more or less
# reshuffles the approximation.
EXACT_LIKELIHOOD = 400
# It is exact up to so many where it only has to rank many options roughly, such as covariates.
EXACT_LIKELIHOOD_TO_RANK = 60
# Beyond that, each sample is conditioned on so many earlier ones (Vecchia's approximation). The
# cost goes with their cube.
LIKELIHOOD_NEIGHBOURS = 20
# The terms of at most so many samples are summed, which bounds the time of a fit however large the
# survey.
LIKELIHOOD_TERMS = 2000
# Beyond so many samples the indicators share their ranges, since every distinct model costs a
# system in each patch.
SAMPLES_TO_SHARE_RANGES = 1500
# Their models then have at most so many different nuggets. The keys are the numbers of samples
# above which each holds.
MOST_NUGGETS = {SAMPLES_TO_SHARE_RANGES: 5, 6000: 3, 100_000: 2}
# Beyond so many samples the indicators take most of the time of an automatic distribution, and must
# earn it.
SAMPLES_TO_DROP_INDICATORS = 1500
# They must then gain this share of the score over the Gaussian component alone.
INDICATORS_WORTH_THE_TIME = 0.004
# From this weight of the Gaussian component, the indicators count too little to need a model each.
DOMINANT_GAUSSIAN_WEIGHT = 0.75
# A hole effect is tried up to so many samples. It gives weight to every far one, which makes a
# larger survey slow, and there the samples draw the waves anyway.
SAMPLES_WITH_HOLE_EFFECT = 20_000
# From so many samples, all realisations use the fitted range and nugget. Their uncertainty adds too
# little to pay for more systems.
SAMPLES_TO_FIX_PARAMETERS = 400
# At most so many samples are left out for calibration. They tell a share to within one in a
# hundred.
LEFT_OUT_TO_CALIBRATE = 3000
# At most so many are left out to rank models. All are scored on the same samples, so fewer tell
# them apart.
LEFT_OUT_TO_RANK = 1500
# Up to so many samples, leave-one-out chooses the covariates anew. The flattery that this removes
# falls as the samples grow, and its cost rises.
SAMPLES_TO_CHOOSE_AGAIN = 300
# Up to so many, validation by folds fits the covariates anew, for the same reason.
SAMPLES_TO_FIT_AGAIN = 5000
# Whole holes are left out in so many folds. Each costs its own systems, and fewer would leave the
# others too few neighbours.
FOLDS_OF_HOLES = 8
# No further one of those folds is solved once so many samples are predicted, in so many holes. The
# samples of one hole agree, and fifty holes leave the weight of a blend open by about 0.15.
LEFT_OUT_IN_HOLES = 1000
HOLES_TO_LEAVE_OUT = 90

# --- Speed alone: changing one changes no result beyond rounding.

# Without a limit from the user, at most so many threads run. Past them, waiting for Python's lock
# outweighs the extra cores.
MOST_THREADS = 8
# A tile covers the ground of about so many samples at most. Where samples outnumber the cells they
# set the time, and tiles must stay short enough to cancel.
SAMPLES_PER_TILE = 30_000
# So many bytes of solved patches are kept, so that the next row of tiles finds them.
KEPT_PATCH_BYTES = 160 << 20
