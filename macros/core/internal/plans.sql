{# The checked plan for some settings, or none while it cannot be made. #}
{% macro plan_for(settings, root='popsmith', inputs={}) -%}
    {%- set tables = dict(inputs) -%}
    {%- set named = popsmith.locate_tables(settings, tables) -%}
    {{ return(popsmith.ask_python('project:plan_project', {'settings': named, 'root': root}, tables)) }}
{%- endmacro %}


{# The plan that a model stored. None while dbt parses, in a dry run, and if it compiles for other settings. #}
{% macro stored_plan(model='stg_plan') -%}
    {%- set stored = ref('popsmith', model) -%}
    {%- if not execute or not popsmith.can_read({'plan': {'relation': stored}}) %}{{ return(none) }}{% endif -%}
    {%- if stored.is_cte -%}
        {%- do popsmith.require_usable_config([graph.nodes['model.popsmith.' ~ model]]) -%}
    {%- elif flags.WHICH in ('compile', 'generate') and not popsmith.is_up_to_date(model) -%}
        {{ return(none) }}
    {%- endif -%}
    {{ return(fromjson(run_query('select plan from ' ~ stored.render()).rows[0][0])) }}
{%- endmacro %}


{# Whether one of the package's models was last built with the present settings. #}
{% macro is_up_to_date(model) -%}
    {{ return(popsmith.store_is_current() and popsmith.fetch(
        'from (' ~ popsmith.latest_builds(popsmith.store()) ~ ") where model = 'model.popsmith." ~ model ~ "'"
        ~ " and settings_digest = '" ~ popsmith.settings_digest() ~ "'"
    ) != []) }}
{%- endmacro %}
