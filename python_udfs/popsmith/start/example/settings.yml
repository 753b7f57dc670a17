# The files in data/ are made up. Replace them with your own, and name your columns here.
survey:
  households: data/households.csv   # a row per surveyed household
  persons: data/persons.csv         # a row per member
  household_id: household
  weight: weight
reweight:
  controls:
    - table: data/zones.csv         # a row per zone
      zone: zone
      level: household
      total: households             # met exactly
      columns:                      # the table's columns, each with the households that it counts
        size: {alone: size = 1, two: size = 2, more: size >= 3}
    - table: data/ages.csv          # a row per zone, sex and age band
      zone: zone
      level: person
      by: [sex, age_band]
      count: persons
report: {path: report.html}
