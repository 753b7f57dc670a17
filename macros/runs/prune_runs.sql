{% macro prune_runs(keep=none, runs=none) -%}
    {%- if (keep is none) == (runs is none) or (keep is not none and (keep is not integer or keep < 1)) -%}
        {%- do exceptions.raise_compiler_error(
            'prune_runs takes either `keep`, how many of the newest runs to keep (1 or more), or `runs`, those to '
                ~ 'delete.'
        ) -%}
    {%- endif -%}
    {%- set store, doomed = popsmith.require_store(), [] -%}
    {%- for run in ([runs] if runs is number else popsmith.as_list(runs)) -%}
        {%- set found = popsmith.find_run(store, run) -%}
        {%- if found.is_published -%}
            {%- do exceptions.raise_compiler_error(
                'Run ' ~ found.run_id ~ ' is published, and cannot be pruned. Publish another first.'
            ) -%}
        {%- endif -%}
        {%- do doomed.append(found.run_id) -%}
    {%- endfor -%}
    {%- if keep -%}
        {%- set older = popsmith.fetch('from ' ~ store.run_log ~ ' where not is_pruned order by run_id desc offset '
            ~ keep) -%}
        {%- do doomed.extend(older | rejectattr('is_published') | rejectattr('label') | map(attribute='run_id')) -%}
    {%- endif -%}

    {%- do run_query(
        'begin transaction; update ' ~ store.run_log ~ ' set is_pruned = true where list_contains('
        ~ popsmith.literal(doomed) ~ '::integer[], run_id)'
    ) -%}
    {%- do run_query(popsmith.drop_unused_tables(store) ~ popsmith.define_from_run(store) ~ ' commit;') -%}
    {%- do log('popsmith pruned ' ~ ('runs ' ~ doomed | sort | join(', ') if doomed else 'no run') ~ '.', info=true) -%}
{%- endmacro %}
