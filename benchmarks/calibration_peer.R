# Rakes survey.csv with the package named first. Then come the model's terms, and the cells' columns.
arguments <- commandArgs(trailingOnly = TRUE)
suppressMessages(library(arguments[1], character.only = TRUE))
rows <- read.csv("survey.csv", colClasses = c(rep("integer", 5), rep("numeric", 2)))
rows$cell <- interaction(rows[arguments[-(1:2)]])
terms <- as.formula(paste("~", arguments[2]))
totals <- drop(crossprod(model.matrix(terms, rows), rows$true_weight))
if (arguments[1] == "survey") design <- svydesign(~1, weights = ~weight, data = rows)

seconds <- system.time(
  g <- if (arguments[1] == "sampling") {
    calib(model.matrix(terms, rows), rows$weight, totals, method = "raking")
  } else {
    weights(calibrate(design, terms, totals, calfun = "raking")) / rows$weight
  }
)[["elapsed"]]

writeLines(format(seconds), "seconds.txt")
write.csv(data.frame(id = rows$id, g = g), "g.csv", row.names = FALSE)
