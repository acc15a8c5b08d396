# Writes the splits of gstat's public data sets into a folder, with the held-out scores of gstat's automatic fit.
suppressMessages({library(sp); library(gstat)})
data(jura); data(meuse); data(sic2004); data(sic97); data(walker); data(coalash)
folder <- commandArgs(TRUE)[1]
for (field in c("Rock", "Landuse")) prediction.dat[[field]] <- factor(prediction.dat[[field]])
levels <- (1:19) / 20

kriged <- function(train, test) {
  points <- variogram(z ~ 1, ~ x + y, train)
  fits <- lapply(c("Sph", "Exp", "Gau"), function(shape) try(silent = TRUE, suppressWarnings(
    fit.variogram(points, vgm(0.7 * var(train$z), shape, max(points$dist) / 2, 0.3 * var(train$z)), debug.level = 0))))
  fits <- Filter(function(fit) !inherits(fit, "try-error") && all(fit$range >= 0, fit$psill >= 0), fits)
  model <- if (length(fits)) fits[[which.min(sapply(fits, attr, "SSErr"))]] else vgm(var(train$z), "Nug", 0)
  estimate <- suppressWarnings(krige(z ~ 1, ~ x + y, train, test, model, nmax = 32, debug.level = 0))$var1.pred
  ifelse(is.na(estimate), mean(train$z), estimate)
}

score <- function(name, train, test) {
  train <- na.omit(setNames(train, c("x", "y", "z")))
  test <- na.omit(setNames(test, c("x", "y", "z")))
  write.csv(train, file.path(folder, paste0(name, "_train.csv")), row.names = FALSE)
  write.csv(test, file.path(folder, paste0(name, "_test.csv")), row.names = FALSE)
  chances <- function(events) pmin(pmax(sapply(events, function(event) kriged(transform(train, z = as.numeric(event(z))), test)), 0), 1)
  if (is.factor(train$z)) {
    classes <- unique(as.character(train$z))
    p <- chances(lapply(classes, function(class) function(z) z == class))
    return(data.frame(name, rmse = NA, crps = NA, brier = mean(rowSums((p / rowSums(p) - outer(as.character(test$z), classes, "=="))^2))))
  }
  cutoffs <- unique(quantile(train$z, (1:9) / 10))
  quantiles <- apply(chances(lapply(cutoffs, function(cutoff) function(z) z <= cutoff)), 1, function(p) {
    ordered <- c(0, (cummax(p) + rev(cummin(rev(p)))) / 2, 1)
    approx(ordered + 1e-9 * seq_along(ordered), c(min(train$z), cutoffs, max(train$z)), levels)$y
  })
  miss <- t(test$z - t(quantiles))
  data.frame(name, rmse = sqrt(mean((kriged(train, test) - test$z)^2)), crps = 2 * mean(miss * (levels - (miss < 0))), brier = NA)
}

every_third <- function(name, table) score(name, table[seq_len(nrow(table)) %% 3 != 0, ], table[seq_len(nrow(table)) %% 3 == 0, ])
columns <- function(spatial, field) data.frame(coordinates(spatial), spatial[[field]])
each <- function(fields, f) do.call(rbind, lapply(fields, f))
scores <- rbind(
  each(c("Cd", "Co", "Cr", "Cu", "Ni", "Pb", "Zn", "Rock", "Landuse"), function(field)
    score(paste("Jura", field), prediction.dat[c("Xloc", "Yloc", field)], validation.dat[c("Xloc", "Yloc", field)])),
  each(c("cadmium", "copper", "lead", "zinc", "om", "soil"), function(field) every_third(paste("Meuse", field), meuse[c("x", "y", field)])),
  each(c("dayx", "joker"), function(field) score(paste("SIC2004", field), sic.val[c("x", "y", field)], sic.test[c("x", "y", field)])),
  score("SIC97 rainfall", columns(sic_obs, "rainfall"), columns(sic_full[!sic_full$ID %in% sic_obs$ID, ], "rainfall")),
  score("Walker V", columns(walker, "V"), columns(walker.exh, "V")[seq(7, 78000, 37), ]),
  every_third("Coal ash", coalash[1:3]))
write.csv(scores, file.path(folder, "gstat.csv"), row.names = FALSE, na = "")
