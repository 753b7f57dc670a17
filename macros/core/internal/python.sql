{#
    Runs a function of the Python package while the macro renders, and stops
    with its message if it refuses. Gives none while dbt only parses, or compiles on a warehouse
    that does not hold the tables yet.
#}
{% macro ask_python(function, arguments, tables=none) -%}
    {%- if not execute or not popsmith.can_read(tables or {}) %}{{ return(none) }}{% endif -%}
    {%- do popsmith.require_plugin() -%}

    {%- for group in [arguments] + arguments.values() | select('mapping') | list -%}
        {%- do popsmith.require_given(group.values()) -%}
    {%- endfor -%}
    {%- set locations = {} -%}
    {%- for name, location in (tables or {}).items() -%}
        {%- do locations.update(
            {name: {'relation': location.relation | string} if 'relation' in location else location}
        ) -%}
    {%- endfor -%}
    {%- set request = tojson({'arguments': arguments, 'tables': none if tables is none else locations}) -%}
    {%- set answer = fromjson(run_query(
        'select popsmith_call(' ~ popsmith.literal(function) ~ ', ' ~ popsmith.literal(request) ~ ')'
    ).rows[0][0]) -%}
    {%- if 'error' in answer -%}
        {%- set hint = ' With --empty, models and sources have no rows to plan from: --exclude this model.' -%}
        {%- do exceptions.raise_compiler_error(answer.error ~ (hint if flags.EMPTY and tables else '')) -%}
    {%- endif -%}
    {{ return(answer.result) }}
{%- endmacro %}


{% macro require_plugin() -%}
    {%- set fault = popsmith.plugin_fault() if execute else none -%}
    {%- if fault %}{% do exceptions.raise_compiler_error(fault) %}{% endif -%}
{%- endmacro %}


{# Why the plugin cannot be used, or none if it can. #}
{% macro plugin_fault() -%}
    {%- set loaded, fault = run_query(
        "select getvariable('popsmith_version')::varchar as loaded, getvariable('popsmith_fault')::varchar as fault"
    ).rows[0] -%}
    {%- if loaded is none -%}
        {{ return(
            "popsmith's plugin is not loaded. Install the dbt-popsmith Python package, and add "
            ~ "these lines to target '" ~ target.name ~ "' in profiles.yml:\n\n"
            ~ "    plugins:\n      - module: popsmith.plugin\n\n"
            ~ "The plugin needs dbt-core 1.x with dbt-duckdb."
        ) }}
    {%- elif loaded != popsmith.version() -%}
        {{ return(
            "The popsmith dbt package is version " ~ popsmith.version() ~ ", but the "
            ~ "dbt-popsmith Python package is version " ~ loaded ~ ". Install both from the "
            ~ "same revision, with `pip install` and `dbt deps`."
        ) }}
    {%- endif -%}
    {{ return(fault) }}
{%- endmacro %}


{# False for popsmith's own nodes in a dry run, and where dbt only compiles and a table has not been built. #}
{% macro can_read(tables) -%}
    {%- if tables and flags.EMPTY and model.package_name == 'popsmith' %}{{ return(false) }}{% endif -%}
    {%- if flags.WHICH in ('compile', 'generate') -%}
        {%- for location in tables.values() if 'relation' in location -%}
            {%- set relation = location.relation -%}
            {%- set is_external = relation.external is defined and relation.external -%}
            {%- if not is_external and load_relation(relation) is none -%}
                {{ return(false) }}
            {%- endif -%}
        {%- endfor -%}
    {%- endif -%}
    {{ return(true) }}
{%- endmacro %}


{# Stands in for SQL that depends on tables which dbt has not built yet. Only a dry run can run it. #}
{% macro placeholder() -%}
    select error('popsmith writes this query when its inputs exist. Run dbt build.') as not_built
    {{- ' where false' if flags.EMPTY }}
{%- endmacro %}
