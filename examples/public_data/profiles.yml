public_data:
  target: local
  outputs:
    local:
      type: duckdb
      path: "{{ env_var('POPSMITH_WAREHOUSE', 'public_data.duckdb') }}"
      threads: 2
      plugins:
        - module: popsmith.plugin
