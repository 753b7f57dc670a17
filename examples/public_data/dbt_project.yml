name: public_data
profile: public_data

flags:
  send_anonymous_usage_stats: false

clean-targets: [target, logs, dbt_packages]

# The settings of each case are in cases/; README.md shows how to pass them.
models:
  public_data:
    +materialized: table
    eusilc:
      +enabled: "{{ (var('case', '') == 'eusilc') | as_bool }}"
