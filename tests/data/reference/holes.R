# Writes holes.csv: seeded samples, and then sites with gstat's estimates and variances. Run it in this folder.
suppressMessages({library(sp); library(gstat)})
set.seed(1)
samples <- data.frame(x = rep(round(runif(14, 0, 200)), each = 5), y = rep(round(runif(14, 0, 200)), each = 5), z = -(1:5) * 2)
samples$value <- round(5 + sin(samples$x / 40) + samples$z / 5 + rnorm(70, 0, 0.4), 2)
sites <- data.frame(x = round(runif(12, 0, 200)), y = round(runif(12, 0, 200)), z = -round(runif(12, 0, 11), 1))
layered <- vgm(1, "Exp", 50, 0.1, anis = c(0, 0, 0, 1, 0.04))
kriged <- function(model, ...) krige(value ~ 1, ~ x + y + z, samples, sites[1:3], model, debug.level = 0, ...)[4:5]
steps <- (1:4 - 2.5) / 4
sites[c("layered", "layered_variance")] <- kriged(layered)
sites[c("turned", "turned_variance")] <- kriged(vgm(1, "Sph", 120, 0.1, anis = c(70, 15, 25, 0.5, 0.2)))
sites[c("zonal", "zonal_variance")] <- kriged(vgm(0.5, "Sph", 1e12, anis = c(0, 0, 0, 1, 6e-12), add.to = layered))
sites[c("block", "block_variance")] <- kriged(layered, block = expand.grid(x = 20 * steps, y = 20 * steps, z = 2 * steps))
write.csv(merge(samples, sites, all = TRUE, sort = FALSE), "holes.csv", row.names = FALSE, na = "")
