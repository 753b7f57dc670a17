{# A row for each record and criterion that it does not meet. NULL does not meet one. #}
{% macro preparation_violations(plan, rows) -%}
    select * from (
        select
            {{ popsmith.identifier(plan.key) }} as record,
            unnest([
                {%- for name, condition in plan.criteria %}
                if({{ condition }}, null, {{ popsmith.literal(name) }}),
                {%- endfor %}
            ]::varchar[]) as criterion
        from {{ rows }}
    )
    where criterion is not null
{%- endmacro %}
