{% macro compare_runs(first, second='latest') -%}
    {%- set store = popsmith.require_store() -%}
    {%- set ids = [popsmith.find_run(store, first).run_id, popsmith.find_run(store, second).run_id] -%}
    {%- set query -%}
        with compared as (
            select * from {{ store.run_log }} where run_id in ({{ ids | join(', ') }})
        ),

        facts (run_id, position, kind, name, value) as (
            select run_id, 1, 'version', unnest(['popsmith', 'duckdb']), unnest([package_version, duckdb_version])
            from compared
            union all
            select run_id, 0, 'setting', 'scenario', coalesce(scenario, 'base')
            from compared
            union all
            select run_id, 2, 'setting', ltrim(leaf.fullkey, '$.'), leaf.value ->> '$'
            from compared, json_tree(settings) as leaf
            where leaf.type not in ('OBJECT', 'ARRAY')
            union all
            select run_id, 3, 'input', part.name, concat(part.row_count, ' rows, ', part.fingerprint[:8])
            from (select run_id, unnest(inputs) as part from compared)
            union all
            select run_id, 4, 'output', part.name, concat(part.row_count, ' rows, ', part.fingerprint[:8])
            from (select run_id, unnest(outputs) as part from compared)
            union all
            select run_id, 5, 'fit', concat(part.population, ' TAE'), concat(
                {{ popsmith.number_text('part.tae') }}, ' (real ',
                    {{ popsmith.number_text('round(part.tae_real, 3)') }}, ')'
            )
            from (select run_id, unnest(fit) as part from compared)
        )

        select
            kind,
            name,
            any_value(value) filter (where run_id = {{ ids[0] }}) as first,
            any_value(value) filter (where run_id = {{ ids[1] }}) as second,
            if(first is distinct from second, 'yes', '') as differs
        from facts
        group by position, kind, name
        having kind <> 'setting' or differs = 'yes'
        order by position, name
    {%- endset -%}
    {%- do print('Run ' ~ ids[0] ~ ' (first) and run ' ~ ids[1] ~ ' (second). Equal settings are left out.') -%}
    {%- do popsmith.print_rows(query) -%}
{%- endmacro %}
