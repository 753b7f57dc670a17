{# The population's households or persons: each survey row once for each copy, with what was drawn for it. #}
{% macro copied_rows(plan, inputs, level) -%}
    {%- set route = plan.simulate -%}
    {%- set kept = route.kept.household + (route.kept.person if level == 'person' else []) -%}
    with originals as materialized (
        select
            {{ popsmith.identifiers(kept, 'survey') }}
            copies.*,
            survey._popsmith_row,
            {%- if level == 'person' %}
            survey._popsmith_member,
            {%- endif %}
            {%- if route.zones %}
            {#- The golden ratio scatters one household's copies over all zones. #}
            {{ popsmith.coprime_from('_popsmith_alike * 0.6180339887', '_popsmith_alike') }} as _popsmith_scatter,
            {%- endif %}
        from popsmith_respondents as survey
        inner join {{ inputs.copies }} as copies on survey._popsmith_household = copies._popsmith_household
        where {{ 'survey._popsmith_is_person' if level == 'person' else 'survey._popsmith_is_first' }}
    )

    select
        {{ popsmith.identifiers(kept) }}
        {%- if level == 'person' %}
        _popsmith_member,
        _popsmith_persons_before + _popsmith_copy * _popsmith_persons + _popsmith_member as _popsmith_person,
        {%- endif %}
        _popsmith_households_before + _popsmith_copy + 1 as _popsmith_household,
        _popsmith_persons,
        {%- if route.zones %}
        ((_popsmith_alike_before + _popsmith_copy) * _popsmith_scatter % _popsmith_alike + 0.5) / _popsmith_alike
            as _popsmith_zone_draw,
        {%- endif %}
    {%- if level in route.drawing.drawn_levels %}
        {{- popsmith.drawn_values(route.drawing, ['household', level]) }}
    from (select * from {{ inputs.draws }} where _popsmith_is_person = {{ level == 'person' }}) as draws
    inner join originals using (_popsmith_row)
    {{- popsmith.drawn_joins(route.drawing, ['household', level], 'popsmith_respondents', inputs.fits) }}
    {%- else %}
    from (select *, unnest(range(_popsmith_copies)) as _popsmith_copy from ({{ popsmith.before_unnest('originals') }}))
    {%- endif %}
{%- endmacro %}


{#
    SQL for the first number from `start` that shares no factor with `n`: multiplying by it shuffles
    0..n-1. For n below 2^32, any 40 numbers in a row include one (Jacobsthal's function).
#}
{% macro coprime_from(start, n) -%}
    list_filter(
        range(({{ start }})::bigint, ({{ start }})::bigint + 40),
        lambda _popsmith_number: gcd(_popsmith_number, ({{ n }})::bigint) = 1
    )[1]
{%- endmacro %}
