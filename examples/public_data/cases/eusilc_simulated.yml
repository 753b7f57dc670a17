# The EU-SILC population as simPop's simEUSILC makes it, from the sample as it is.
popsmith:
  survey:
    persons: eusilc/sample.csv
    household_id: db030
    household_size: hsize
    weight: rb050
    strata: db040
  simulate:
    structure: {method: direct, keep: [age, rb090, hsize]}
    categorical:
      - {columns: [pl030, pb220a], method: multinom}
    continuous:
      # For two-step regression, set `method: lm`.
      - {column: netIncome, method: multinom, predictors: [rb090, hsize, pl030, pb220a]}
    components:
      - total: netIncome
        columns: [py010n, py050n, py090n, py100n, py110n, py120n, py130n, py140n]
        by: [pl030]
