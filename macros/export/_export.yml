version: 2

macros:
  - name: export_run
    description: 'Operation: writes a kept run to files. Every option of the `export` block is an argument too.'
    arguments:
      - name: run
        description: A run's id or label, a scenario, `latest` or `published`.
