{# The route's employers. #}
{% macro assembled_employers(plan) -%}
    {%- set step = plan.assemble.employers[0] -%}
    with {{ popsmith.named_tables(plan, [step.table]) }}
    created as ({{ popsmith.create_employers(
        popsmith.identifier(step.table), **popsmith.macro_options(step, ['workers'])
    ) }})

    select * from created
{%- endmacro %}
