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
    {%- for name, limit in bounds.items() if not name.endswith('expansion') -%}
        {%- set clipped.sql = ('greatest(' if name.startswith('min') else 'least(') ~ clipped.sql ~ ', '
            ~ popsmith.literal(limit) ~ (' * (' ~ initial ~ ')' if name.endswith('ratio') else '') ~ ')' -%}
    {%- endfor -%}
    {{ clipped.sql }}
{%- endmacro %}


{# SQL for whether a weight lies between two ratios to `base`. A whole one may also round its `initial` weight. #}
{% macro within_ratios(weight, base, low, high, initial=none) -%}
    {%- set usual = namespace(sql=initial) -%}
    {%- for limit, clip in [(low, 'greatest'), (high, 'least')] if initial and limit is not none -%}
        {%- set usual.sql = clip ~ '(' ~ usual.sql ~ ', ' ~ popsmith.literal(limit | float) ~ ' * ' ~ base ~ ')' -%}
    {%- endfor -%}
    ({{ 'abs(' ~ weight ~ ' - ' ~ usual.sql ~ ') < 1 or ' if initial }}true
    {%- for limit, sign in [(low, 1), (high, -1)] if limit is not none %}
    and {{ sign }} * ({{ weight }} - {{ popsmith.literal(limit | float) }} * {{ base }}) >= -1e-9
    {%- endfor %})
{%- endmacro %}
