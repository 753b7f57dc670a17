version: 2

macros:
  - name: from_run
    description: A select of one mart as an earlier run left it.
    arguments:
      - name: relation
        description: The mart's name.
      - name: run
        description: A run's id or label, a scenario, `latest` or `published`.
  - name: list_runs
    description: 'Operation: prints every run.'
  - name: compare_runs
    description: 'Operation: prints the settings that differ between two runs, and their inputs, outputs
      and fit.'
    arguments:
      - name: first
        description: A run's id or label, a scenario, `latest` or `published`.
      - name: second
        description: The other run. Default `latest`.
  - name: publish_run
    description: 'Operation: points its scenario''s published schema at a run that passed.'
    arguments:
      - name: run
        description: A run's id or label, a scenario, `latest` or `published`.
  - name: label_run
    description: 'Operation: names a run.'
    arguments:
      - name: run
        description: A run's id or label, a scenario, `latest` or `published`.
      - name: label
        description: The name, or null to remove it.
  - name: prune_runs
    description: 'Operation: deletes the tables of old runs. The published run is never pruned.'
    arguments:
      - name: keep
        description: How many of the scenario's newest good runs to keep. Labelled runs are kept too.
      - name: runs
        description: Instead, the runs to delete.
