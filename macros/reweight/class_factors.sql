{# The solution's factors that are not 0: real weight / survey weight, by zone and class. #}
{% macro class_factors(solution, kept=[]) -%}
    select *
    from (
        select
            zone_id,
            {{ popsmith.identifiers(kept) }}
            unnest(range(first_class_id, first_class_id + len(factors))) as class_id,
            unnest(factors) as factor
        from {{ solution }}
    )
    where factor <> 0
{%- endmacro %}
