{# SQL that completes a run's row. A run that is not whole lists only the marts it built itself. #}
{% macro record_run(store, run_id, verdict, models, builds) -%}
    {%- set own = {} -%}
    {%- for id, build in builds.items() if verdict.is_whole or build.run_id == run_id -%}
        {%- do own.update({id.split('.')[-1]: models[id]}) -%}
    {%- endfor -%}
    update {{ store.run_log }}
    set
        status = '{{ verdict.status }}',
        reason = {{ popsmith.literal(verdict.reason) }},
        {%- if 'stg_settings' in own %}
        settings = (select settings from {{ popsmith.node_relation(own.stg_settings) }}),
        seed = (select (settings ->> 'seed')::bigint from {{ popsmith.node_relation(own.stg_settings) }}),
        {%- endif %}
        {%- if 'stg_plan' in own %}
        inputs = (select inputs from {{ popsmith.node_relation(own.stg_plan) }}),
        {%- endif %}
        {%- if 'fit_cells' in own %}
        fit = (
            select list(fit order by population)
            from (
                select
                    population,
                    count(*) as cells,
                    {{ popsmith.exact_sum('absolute_error') }} as tae,
                    {{ popsmith.exact_sum('abs(achieved_real - target)') }} as tae_real
                from {{ popsmith.node_relation(own.fit_cells) }}
                group by population
            ) as fit
        ),
        {%- endif %}
        outputs = (
            select coalesce(list(struct_pack(name, fingerprint, row_count, stored_as) order by name), [])
            from ({{ popsmith.latest_builds(store) }})
            where
                stored_as is not null
                and list_contains({{ popsmith.literal(own.values() | map(attribute='unique_id') | list) }}, model)
        ),
        finished_at = make_timestamp(epoch_us(now()))
    where run_id = {{ run_id }};
{%- endmacro %}
