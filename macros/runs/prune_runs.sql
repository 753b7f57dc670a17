{% macro prune_runs(keep=none, runs=none) -%}
    {%- set store, named = popsmith.require_store(), [] -%}
    {%- for run in ([runs] if runs is number else popsmith.as_list(runs)) -%}
        {%- do named.append(popsmith.find_run(store, run).run_id) -%}
    {%- endfor -%}
    {%- set doomed = popsmith.ask_python('runs.retention:runs_to_prune', {
        'run_log': popsmith.fetch('select * exclude (settings, inputs, outputs) from ' ~ store.run_log),
        'keep': keep,
        'scenario': popsmith.scenario(),
        'named': none if runs is none else named,
    }) -%}
    {%- do run_query(
        'begin transaction; update ' ~ store.run_log ~ ' set is_pruned = true where list_contains('
        ~ popsmith.literal(doomed) ~ '::integer[], run_id)'
    ) -%}
    {%- do run_query(popsmith.drop_unused_tables(store) ~ popsmith.define_from_run(store) ~ ' commit;') -%}
    {%- do log('popsmith pruned ' ~ ('runs ' ~ doomed | join(', ') if doomed else 'no run') ~ '.', info=true) -%}
{%- endmacro %}
