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


{# The solution's positive whole weights. #}
{% macro drawn_units(solution) -%}
    select zone_id, unnest(unit_ids) as unit_id, unnest(counts) as integer_weight
    from {{ solution }}
{%- endmacro %}


{# SQL for a weight clipped to `bounds`. The solver keeps them; this removes the last bit of rounding error. #}
{% macro within_bounds(weight, initial, bounds) -%}
    {%- set clipped = namespace(sql=weight) -%}
    {%- for name, limit in bounds.items() -%}
        {%- set clipped.sql = ('greatest(' if name.startswith('min') else 'least(') ~ clipped.sql ~ ', '
            ~ popsmith.literal(limit) ~ (' * (' ~ initial ~ ')' if name.endswith('ratio') else '') ~ ')' -%}
    {%- endfor -%}
    {{ clipped.sql }}
{%- endmacro %}
