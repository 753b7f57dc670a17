{# The route's survey, copies and pipeline as CTEs, each followed by a comma. #}
{% macro route_ctes(plan, inputs) -%}
    {%- for level in plan.simulate.population %}
    popsmith_{{ level }}_survey as materialized (
        {{ popsmith.survey_rows(plan, inputs, level) }}
    ),

    popsmith_{{ level }}_copies as not materialized (
        {{ popsmith.copied_rows(plan, inputs.copies, level) }}
    ),
    {% endfor %}
    {{- popsmith.pipeline_ctes(plan.simulate, inputs.fits) }}
{%- endmacro %}
