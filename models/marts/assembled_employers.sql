{{ config(enabled=popsmith.has_setting('assemble.employers')) }}

{% set plan = popsmith.stored_plan() %}

{% if plan %}
{% set step = plan.assemble.employers[0] %}

with {{ popsmith.named_tables(plan, [step]) }}

created as (
    {{ popsmith.create_employers(popsmith.identifier(step.table), **step.arguments) }}
)

select * from created
{% endif %}
