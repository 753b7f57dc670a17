{% macro latest_builds(store) -%}
    select * from {{ store.build_log }} qualify run_id = max(run_id) over (partition by model)
{%- endmacro %}
