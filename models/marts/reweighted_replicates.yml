version: 2

models:
  - name: reweighted_replicates
    description: Real weights refitted to bootstrapped surveys and perturbed controls, for the estimate macros. One
      row per class of survey households that the controls cannot tell apart. A household's weight in a zone is its
      `weight` times the zone's `factor`.
    columns:
      - {name: class_id, description: The class.}
      - name: households
        description: Each `source_household_id`, its survey `weight`, and its `weights` in the bootstrapped surveys.
      - name: zones
        description: Each zone's `levels`, its `factor` in the fit, and its `factors` in the replicates. With twice
          as many replicates as surveys, each survey serves two in turn. Its `effect` is the variance of the zone's
          own character, over that of a random draw of its households.
