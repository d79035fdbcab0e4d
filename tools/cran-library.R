# Keeps CRAN's current version of some packages in a library of their own, so that
# the versions in the other libraries stay as they are.
#
#   Rscript tools/cran-library.R LIBRARY PACKAGE...
folder <- commandArgs(TRUE)[1]
packages <- commandArgs(TRUE)[-1]
dir.create(folder, recursive = TRUE, showWarnings = FALSE)
if ("@CRAN@" %in% getOption("repos")) chooseCRANmirror(ind = 1)

absent <- setdiff(packages, rownames(installed.packages(folder)))
wanted <- c(absent, rownames(old.packages(folder)))
if (length(wanted) > 0) install.packages(wanted, folder, quiet = TRUE)

# install.packages() only warns when it fails.
outdated <- rownames(old.packages(folder))
if (length(outdated) > 0) stop("Could not update ", toString(outdated), ".")
for (name in packages) cat(name, format(packageVersion(name, folder)), "\n")
