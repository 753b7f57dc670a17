{% macro list_runs() -%}
    {%- set query -%}
        select
            run_id as run,
            scenario,
            label,
            strftime(started_at, '%Y-%m-%d %H:%M:%S') as started_utc,
            concat(status, if(is_published, ', published', ''), if(is_pruned, ', pruned', '')) as status,
            seed,
            array_to_string(
                [concat(part.population, ' ', {{ popsmith.number_text('coalesce(part.tae, part.tae_real)') }})
                    for part in fit],
                ', '
            ) as tae,
            reason
        from {{ popsmith.require_store().run_log }}
        order by run_id
    {%- endset -%}
    {%- do popsmith.print_rows(query) -%}
{%- endmacro %}
