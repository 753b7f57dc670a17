{# The staged survey's tables, if the run that last built them had this run's inputs and survey settings. #}
{% macro survey_of_run(store, record) -%}
    {%- set tables = {} -%}
    {%- for unit in ('households', 'persons') if 'model.popsmith.stg_' ~ unit in graph.nodes -%}
        {%- set id = 'model.popsmith.stg_' ~ unit -%}
        {%- set builder = popsmith.fetch(
            'from ' ~ store.run_log ~ ' semi join (from (' ~ popsmith.latest_builds(store) ~ ') where model = '
            ~ popsmith.literal(id) ~ ') using (run_id)'
        ) | first -%}
        {%- if not builder or builder.inputs != record.inputs %}{{ return({}) }}{% endif -%}
        {%- for block in ['survey', 'heaping'] + (['seed'] if record.settings.heaping else []) -%}
            {%- if builder.settings[block] != record.settings[block] %}{{ return({}) }}{% endif -%}
        {%- endfor -%}
        {%- do tables.update({unit: popsmith.node_relation(graph.nodes[id]) | string}) -%}
    {%- endfor -%}
    {{ return(tables) }}
{%- endmacro %}
