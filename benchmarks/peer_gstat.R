# gstat on one job. Prints seconds, peak megabytes and the figure that IndiKrig's result is checked against.
suppressMessages({library(sp); library(gstat)})
arguments <- commandArgs(TRUE)
samples <- read.csv(arguments[2])
names(samples)[ncol(samples)] <- "z"
coordinates(samples) <- if (ncol(samples) == 4) ~ x + y + elevation else ~ x + y
model <- vgm(70000, "Sph", 35, 22000)
cells <- function(size) SpatialPoints(expand.grid(x = seq(0.5 + size / 2, 260.5, size), y = seq(0.5 + size / 2, 300.5, size)))
squared_error <- function(nmax) mean(krige.cv(z ~ 1, samples, model, nmax = nmax, verbose = FALSE, debug.level = 0)$residual^2)

# Its order correction stays off: with order = 4 the realisations drift from gstat's own kriged probabilities.
simulation <- function() {
  cutoffs <- c(100, 250, 400, 550, 750)
  indicators <- NULL
  for (k in seq_along(cutoffs)) {
    samples$i <- as.numeric(samples$z <= cutoffs[k])
    indicators <- gstat(indicators, paste0("i", k), i ~ 1, samples, model = vgm(0.15, "Sph", 22 + 3 * k, 0.05),
                        beta = mean(samples$i), nmax = 16)
  }
  drawn <- predict(indicators, cells(1), nsim = 50, indicators = TRUE, debug.level = 0)
  1 - mean(as.matrix(drawn@data[, startsWith(names(drawn), "i3")]))
}

gaussian <- function() {
  samples$score <- qnorm((rank(samples$z) - 0.5) / nrow(samples))
  drawn <- krige(score ~ 1, samples, cells(1), vgm(0.8, "Sph", 40, 0.2), beta = 0, nmax = 24, nsim = 50, debug.level = 0)
  mean(as.matrix(drawn@data))
}

# Its exponential range is a third of the practical one.
volume <- function() {
  voxels <- SpatialPoints(expand.grid(x = seq(2.5, 1000, 5), y = seq(2.5, 1000, 5), elevation = seq(-1, -50, -2)))
  lenses <- vgm(60, "Exp", 400 / 3, 5, anis = c(0, 0, 0, 1, 0.05))
  mean(krige(z ~ 1, samples, voxels, lenses, nmax = 16, debug.level = 0)$var1.pred)
}

job <- switch(arguments[1],
  volume = volume,
  kriging = function() mean(krige(z ~ 1, samples, cells(0.25), model, nmax = 16, debug.level = 0)$var1.pred),
  variogram = function() variogram(z ~ 1, samples, width = 8.8, cutoff = 132)$gamma[1],
  local = function() squared_error(16),
  global = function() squared_error(Inf),
  simulation = simulation,
  gaussian = gaussian)
seconds <- system.time(figure <- job())[["elapsed"]]
peak <- as.numeric(gsub("[^0-9]", "", grep("VmHWM", readLines("/proc/self/status"), value = TRUE))) / 1024
cat("\n", seconds, peak, format(figure, digits = 12), "\n")
