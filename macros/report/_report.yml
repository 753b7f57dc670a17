version: 2

macros:
  - name: write_report
    description: 'Operation: writes a self-contained HTML report on a run. Every option of the `report`
      block is an argument too.'
    arguments:
      - name: run
        description: A run's id or label, a scenario, `latest` or `published`.
      - name: compare
        description: Another run, named likewise, to compare it with by zone and variable.
