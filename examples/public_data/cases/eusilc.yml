# Persons in households, fitted to household and person tables that models/eusilc derives.
case: eusilc
popsmith:
  survey:
    persons: eusilc_survey
    household_id: db030
    household_size: hsize
    weight: rb050
    strata: region
  reweight:
    controls:
      - {table: eusilc_households, zone: region, level: household, by: [size_class], count: n, total: n}
      - {table: eusilc_persons, zone: region, level: person, by: [sex, age_band], count: n}
      - {table: eusilc_citizens, zone: region, level: person, by: [citizenship], count: n}
      - {table: eusilc_status, level: person, by: [sex, status], count: n}
