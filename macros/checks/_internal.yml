version: 2

macros:
  - name: cells_of
    description: 'Internal. For a test: the model''s rows if they are cells already, else its cells
      for the given controls.'
  - name: check_reweighted_households
    description: Internal. Every copy has the members that its survey household has, all in the household's
      own zone.
  - name: check_reweighted_weights
    description: Internal. The route's weights that are out of bounds.
  - name: close_to_survey
    description: Internal. distribution_close_to, with the weighted survey as the reference.
  - name: configured_checks
    description: Internal. Runs `test(relation, **options)` for each entry of a list under `checks`,
      with the offenders as JSON.
  - name: distribution_gaps
    description: Internal. Each value's share in `model` and in `reference`, with the distance between
      the two distributions within its `by` group.
  - name: require_checked_relations
    description: Internal. dbt silently drops a test whose model is disabled, and a check must never
      lapse that way.
