{# SQL for the warehouse's own from_run. query_table takes only constants, so the look-up is written into it. #}
{% macro define_from_run(store) -%}
    {%- set query -%}
        select concat(output.name, '@', names.name) as key, output.stored_as
        from (select run_id, unnest(outputs) as output from {{ store.run_log }})
        inner join ({{ popsmith.run_names(store) }}) as names using (run_id)
    {%- endset -%}
    {%- set keys, tables = [], [] -%}
    {%- for row in popsmith.fetch(query) -%}
        {%- do keys.append(row.key) -%}
        {%- do tables.append(store.schema ~ '.' ~ popsmith.identifier(row.stored_as)) -%}
    {%- endfor %}
    create or replace macro {{ store.marts }}.from_run(relation, run) as table
    select * from query_table(coalesce(
        ({{ popsmith.literal(tables) }}::varchar[])[
            list_position({{ popsmith.literal(keys) }}::varchar[], concat(relation, '@', run))
        ],
        error(concat('Run ', run, ' has no relation ', relation, '. The runs table lists what each run kept.'))
    ));
{%- endmacro %}
