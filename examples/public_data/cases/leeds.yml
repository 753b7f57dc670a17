# A survey of persons without weights, fitted to ward tables that contradict each other.
popsmith:
  survey:
    persons: leeds/survey.csv
    person_id: Person
  reweight:
    controls:
      - table: leeds/benchmark.csv
        zone: Area
        level: person
        total: Pop
        variables: [AgeSex, Car, NSSEC]
