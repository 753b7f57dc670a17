{#
    The CTEs of a planned pipeline, each followed by a comma. Only the fits are materialized: the
    population streams through them again each time that it is read. `fits` holds stored fits.
#}
{% macro pipeline_ctes(pipeline, fits=none) -%}
    {%- for node in pipeline.nodes %}
    {%- if 'macro' in node %}
    {{ node.name }} as not materialized (
        {{ popsmith[node.macro](node.source, **node.arguments) }}
    ),
    {%- elif fits %}
    {{ node.name }} as not materialized (
        select unnest({{ node.name }}) from {{ fits }}
    ),
    {%- else %}
    {%- set step = pipeline.steps[node.step] %}
    {{ node.name }} as materialized (
        {{ popsmith.fit_zones(step) if step.kind == 'zones' else popsmith.fit_step(step) }}
    ),
    {%- endif %}
    {% endfor %}
{%- endmacro %}
