{% macro require_plugin() -%}
    {%- if execute -%}
        {%- set loaded = run_query("select getvariable('popsmith_version')::varchar").rows[0][0] -%}
        {%- if loaded is none -%}
            {%- do exceptions.raise_compiler_error(
                "popsmith's plugin is not loaded. Install the dbt-popsmith Python package, and add "
                ~ "these lines to target '" ~ target.name ~ "' in profiles.yml:\n\n"
                ~ "    plugins:\n      - module: popsmith.plugin\n\n"
                ~ "The plugin needs dbt-core 1.x with dbt-duckdb."
            ) -%}
        {%- elif loaded != popsmith.version() -%}
            {%- do exceptions.raise_compiler_error(
                "The popsmith dbt package is version " ~ popsmith.version() ~ ", but the "
                ~ "dbt-popsmith Python package is version " ~ loaded ~ ". Install both from the "
                ~ "same revision, with `pip install` and `dbt deps`."
            ) -%}
        {%- endif -%}
    {%- endif -%}
{%- endmacro %}
