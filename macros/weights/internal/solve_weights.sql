{#
    One row per zone, with its real weights by class and its whole weights by unit. Or the rows of
    another `function` of the same job, which takes `more` options.
#}
{% macro solve_weights(plan, units, zones, targets, scales_weights=true, function='popsmith_reweight', more={}) -%}
    {%- set route, survey = plan.reweight, plan.survey -%}
    {%- set survey_name = (survey.households or survey.persons).name -%}
    with drawable as materialized (
        select
            *,
            {{ popsmith.uniform('unit_id', 'reweight/unit order',
                plan.seed if route.integerise == 'unbiased' else 0) }} as draw
        from {{ units }}
        where stratum_id is not null
    ),

    class_incidence as (
        select class_id, unnest(any_value(signature), recursive := true)
        from drawable
        group by class_id
    ),

    controlled_zones as (
        select
            _popsmith_zone as zone_id,
            _popsmith_nodes[{{ (route.strata_depth or 0) + 1 }}] as stratum_id,
            _popsmith_is_selected as is_selected,
            _popsmith_nodes as nodes,
            _popsmith_codes as codes
        from {{ zones }}
        where _popsmith_zone in (select node from {{ targets }} where depth = {{ route.geography.levels | length }})
    )

    {% call popsmith.udf_rows() %}
    select {{ function }}(
        {{ popsmith.pack('drawable', ['unit_id', 'stratum_id', 'class_id', 'weight', 'persons', 'draw']) }},
        {{ popsmith.pack('class_incidence', ['class_id', 'control_id', 'value']) }},
        {{ popsmith.pack('controlled_zones', ['zone_id', 'stratum_id', 'is_selected', 'nodes', 'codes']) }},
        {{ popsmith.pack(targets, ['control_id', 'node', 'target', 'tolerance', 'standard_error']) }},
        {{ popsmith.literal(tojson({
            'controls': route.controls,
            'bounds': route.bounds,
            'error': route.error,
            'method': route.method,
            'strength': route.strength,
            'more': more,
            'iteration': route.iteration,
            'scales_weights': scales_weights,
            'integerise': route.integerise,
            'seed': plan.seed,
            'max_persons': plan.max_persons,
            'weight_source': survey.weight.source if survey.weight else survey_name,
            'strata_source': survey.strata.source if survey.strata else survey_name,
        })) }}
    ) as answer
    {% endcall %}
{%- endmacro %}
