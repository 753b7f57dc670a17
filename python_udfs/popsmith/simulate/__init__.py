"""Models of survey variables: fitted on grouped survey rows, predicted once per cell."""
