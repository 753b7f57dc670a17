{#
    Each value's share in `model` and in `reference`, with the distance between the two
    distributions within its `by` group. A group that one side lacks has distance 1.
#}
{% macro distribution_gaps(model, reference, columns, by, weight, reference_weight, measure) -%}
    {%- set columns, by = popsmith.as_list(columns), popsmith.as_list(by) -%}
    {%- if measure not in ('total_variation', 'kolmogorov_smirnov') or not columns
        or (measure == 'kolmogorov_smirnov' and columns | length > 1) -%}
        {%- do exceptions.raise_compiler_error(
            "`measure` is 'total_variation', for one or more columns, or 'kolmogorov_smirnov', for one; not '"
            ~ measure ~ "' for " ~ columns ~ '.'
        ) -%}
    {%- endif -%}
    {%- set group = 'partition by ' ~ popsmith.identifiers(by) ~ 'true' -%}
    {%- set ordered = popsmith.identifier(columns[0]) if measure == 'kolmogorov_smirnov' else none -%}
    with popsmith_both as (
        {%- for relation, column in [(model, weight), (reference, reference_weight)] %}
        select
            {{ popsmith.identifiers(by + columns) }}
            sum({{ popsmith.identifier(column) if column else 1 }})::double as _popsmith_{{ loop.index }}
        from {{ relation }}
        {{ 'where ' ~ ordered ~ ' is not null' if ordered }}
        group by all
        {{ 'union all by name' if not loop.last }}
        {%- endfor %}
    ),

    shares as (
        select
            {{ popsmith.identifiers(by + columns) }}
            {%- for side in (1, 2) %}
            coalesce(sum(_popsmith_{{ side }}), 0)
                / nullif(sum(sum(_popsmith_{{ side }})) over ({{ group }}), 0) as _popsmith_share_{{ side }},
            {%- endfor %}
        from popsmith_both
        group by {{ popsmith.identifiers(by + columns) }}
    ),

    gaps as (
        select
            *,
            {%- if ordered %}
            abs(sum(_popsmith_share_1 - _popsmith_share_2) over ({{ group }} order by {{ ordered }})) as _popsmith_gap
            {%- else %}
            abs(_popsmith_share_1 - _popsmith_share_2) / 2 as _popsmith_gap
            {%- endif %}
        from shares
    )

    select
        {{ popsmith.identifiers(by + columns) }}
        _popsmith_share_1 as tested_share,
        _popsmith_share_2 as reference_share,
        coalesce({{ 'max' if ordered else 'sum' }}(_popsmith_gap) over ({{ group }}), 1) as distribution_distance
    from gaps
    qualify coalesce(_popsmith_gap, 1) {{ '>= distribution_distance' if ordered else '> 0' }}
{%- endmacro %}
