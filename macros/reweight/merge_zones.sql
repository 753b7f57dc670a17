{% macro merge_zones(mart, run=none, into=none) -%}
    {%- set keys = {
        'reweighted_households': 'household_id', 'reweighted_persons': 'person_id',
        'reweighted_weights': none, 'reweighted_diversity': none,
    } -%}
    {%- if mart not in keys or (run is none) == (into is none) -%}
        {%- do exceptions.raise_compiler_error(
            'merge_zones takes one of ' ~ keys | join(', ') ~ ', and either `run` or `into`.'
        ) -%}
    {%- endif -%}
    {%- set rebuilt, zones = ref('popsmith', mart), ref('popsmith', 'reweighted_diversity') -%}
    {%- set plan = popsmith.stored_plan() -%}
    {%- if not plan %}{{ return(popsmith.placeholder()) }}{% endif -%}
    {%- if not plan.reweight.geography.levels -%}
        {%- do exceptions.raise_compiler_error('merge_zones needs controls with a `zone`.') -%}
    {%- endif -%}
    {%- set zone = popsmith.identifier(plan.reweight.geography.levels[-1]) -%}
    with popsmith_earlier as not materialized (
        {{ popsmith.from_run(mart, run) if into is none else 'select * from ' ~ into }}
    ),

    {#- The list of zones has those that are now empty too. #}
    kept as not materialized (
        select * from popsmith_earlier anti join {{ zones }} using ({{ zone }})
    )

    select *
    from (select * from kept union all by name select * from {{ rebuilt }})
    {%- if keys[mart] %}
    where {{ popsmith.refuse(
        'select ' ~ keys[mart] ~ ' from kept semi join ' ~ rebuilt ~ ' using (' ~ keys[mart] ~ ')',
        "The rebuilt zones share values of '" ~ keys[mart] ~ "' with other zones of the earlier " ~ mart,
        'Choose the zones with `reweight.zones`, and keep the list of all zones the same between builds.'
    ) }}
    {%- endif %}
{%- endmacro %}
