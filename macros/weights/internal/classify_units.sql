{#
    Puts households that can be drawn into classes: those of one stratum that add the same amounts
    to the same controls. The solver's work depends on the classes, not on the households.
#}
{% macro classify_units(plan, households, zones, incidence) -%}
    {%- set route, strata = plan.reweight, plan.survey.strata -%}
    with signatures as (
        select household, list_sort(list({'control_id': control_id, 'value': value})) as signature
        from {{ incidence }}
        where control_id is not null and value <> 0
        group by household
    ),
    {%- if route.strata_depth %}
    {%- set column = popsmith.identifier(strata.column) %}
    {%- set position = route.strata_depth + 1 %}

    strata as (
        select distinct codes.given, _popsmith_nodes[{{ position }}] as stratum_id
        from ({{ popsmith.match_labels(
            'select ' ~ column ~ ' from ' ~ households, 'select _popsmith_codes[' ~ position ~ '] from ' ~ zones,
            strata.source, route.geography.table.name, 'none'
        ) }}) as codes
        inner join {{ zones }} on codes.known = _popsmith_codes[{{ position }}]
    ),
    {%- endif %}

    units as (
        select
            households._popsmith_household as unit_id,
            {{ 'strata.stratum_id' if route.strata_depth else '1::bigint' }} as stratum_id,
            households._popsmith_weight as weight,
            coalesce(households._popsmith_persons, 1) as persons,
            coalesce(signatures.signature, []) as signature
        from {{ households }} as households
        left join signatures on households._popsmith_household = signatures.household
        {%- if route.strata_depth %}
        left join strata on households.{{ column }}::varchar = strata.given
        {%- endif %}
        where households._popsmith_weight > 0
    )

    select
        *,
        {#- An absolute bound holds for a whole class only if its units weigh the same. #}
        {#- ipu2 takes a mean over a household's members, so their number matters too. #}
        dense_rank() over (
            order by stratum_id, signature{{ ', weight' if 'min' in route.bounds or 'max' in route.bounds }}
            {{- ', persons' if route.method == 'ipu2' }}
        ) as class_id
    from units
{%- endmacro %}
