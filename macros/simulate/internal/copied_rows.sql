{#
    The population's households or persons with the kept columns: each survey row, unnested once for
    each copy. Ranks run through the rows in the order of the kept columns, for `spread_draw`.
#}
{% macro copied_rows(plan, copies, level) -%}
    {%- set route = plan.simulate -%}
    {%- set kept = route.kept.household + (route.kept.person if level == 'person' else []) -%}
    with originals as materialized (
        select
            {{ popsmith.identifiers(kept, 'survey') }}
            copies.*,
            {%- if level == 'person' %}
            survey._popsmith_member,
            {{ popsmith.uniform('survey._popsmith_person', 'simulate/person order', plan.seed) }} as _popsmith_order,
            {#- Each member runs through the copies in an order of its own, or members would draw in step. #}
            {{ popsmith.coprime_from('_popsmith_order * 1e9', '_popsmith_copies') }} as _popsmith_shuffle,
            (sum(_popsmith_copies) over (
                order by {{ popsmith.identifiers(route.rank_order, 'survey') }}
                    _popsmith_order, survey._popsmith_person
            ) - _popsmith_copies)::bigint as _popsmith_person_ranks_before,
            {%- endif %}
            {%- if route.zones %}
            {#- The golden ratio scatters one household's copies over all zones. #}
            {{ popsmith.coprime_from('_popsmith_alike * 0.6180339887', '_popsmith_alike') }} as _popsmith_scatter,
            {%- endif %}
        from popsmith_{{ level }}_survey as survey
        inner join {{ copies }} as copies on survey._popsmith_household = copies._popsmith_household
    )

    select
        {{ popsmith.identifiers(kept) }}
        {%- if level == 'person' %}
        _popsmith_member,
        _popsmith_persons_before + _popsmith_copy * _popsmith_persons + _popsmith_member as _popsmith_person,
        _popsmith_person_ranks_before
            + {{ popsmith.shuffled_copy('_popsmith_copy', '_popsmith_copies', '_popsmith_shuffle') }}
            as _popsmith_person_rank,
        {%- endif %}
        _popsmith_households_before + _popsmith_copy + 1 as _popsmith_household,
        _popsmith_persons,
        _popsmith_ranks_before + _popsmith_copy as _popsmith_household_rank,
        {%- if route.zones %}
        ((_popsmith_alike_before + _popsmith_copy) * _popsmith_scatter % _popsmith_alike + 0.5) / _popsmith_alike
            as _popsmith_zone_draw,
        {%- endif %}
    from (select *, unnest(range(_popsmith_copies)) as _popsmith_copy from ({{ popsmith.before_unnest('originals') }}))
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


{#
    SQL for a permutation of the copies 0..n-1, given a `multiplier` that is coprime to `n`.

    Multiplying alone leaves two permutations on a lattice, which can correlate two members' draws
    over many copies. Each full block of 64 is therefore scrambled too, by a middle-square hash.
#}
{% macro shuffled_copy(copy, n, multiplier) -%}
    {%- set place = '((' ~ copy ~ ' + 1) * ' ~ multiplier ~ ' % ' ~ n ~ ')' -%}
    {%- set word = '((((' ~ place ~ ' >> 6) + 1) * ' ~ multiplier ~ ') & 2147483647)' -%}
    xor({{ place }}, ((({{ word }} * {{ word }}) >> 28) & 63) * (({{ place }} >> 6) < ({{ n }} >> 6))::bigint)
{%- endmacro %}
