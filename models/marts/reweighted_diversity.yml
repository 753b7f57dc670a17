version: 2

models:
  - name: reweighted_diversity
    description: On how many survey households each zone rests. One row per zone that was built, which starts with
      its code at each level.
    columns:
      - {name: households, description: The zone's summed weights.}
      - {name: households_used, description: The survey households that are copied at least once.}
      - {name: effective_size, description: "Kish's effective sample size of the whole weights: sum(w)² / sum(w²)."}
      - {name: effective_size_real, description: The same for the real weights.}
      - {name: most_copied_household_id, description: The survey household with the most copies.}
      - {name: most_copies, description: Its copies.}
      - {name: expected_copies, description: "Its copies if the survey were only scaled to the zone."}
