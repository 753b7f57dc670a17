{# SQL that points the published schema at one run. #}
{% macro publish_views(store, run_id) -%}
    {%- set stored = 'select unnest(outputs, recursive := true) from ' ~ store.run_log -%}
    create schema if not exists {{ store.published }};
    {%- for output in popsmith.fetch(stored ~ ' where is_published') %}
    drop view if exists {{ store.published }}.{{ popsmith.identifier(output.name) }};
    {%- endfor %}
    {%- for output in popsmith.fetch(stored ~ ' where run_id = ' ~ run_id) %}
    create or replace view {{ store.published }}.{{ popsmith.identifier(output.name) }} as
    select * from {{ store.schema }}.{{ popsmith.identifier(output.stored_as) }};
    {%- endfor %}
    create or replace view {{ store.published }}.run as select * from {{ store.run_log }} where is_published;
    update {{ store.run_log }} set is_published = (run_id = {{ run_id }}) where is_published or run_id = {{ run_id }};
{%- endmacro %}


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


{# SQL that drops the plain names of marts whose route was switched off. Their runs keep the tables. #}
{% macro drop_retired_marts(store, models) -%}
    {%- for build in popsmith.fetch(popsmith.latest_builds(store)) if build.model not in models and build.name %}
    drop view if exists {{ store.marts }}.{{ popsmith.identifier(build.name) }};
    insert into {{ store.build_log }} (run_id, model, settings_digest)
    select max(run_id), '{{ build.model }}', 'retired' from {{ store.run_log }};
    {%- endfor %}
{%- endmacro %}


{# SQL that drops the stored tables which neither a kept run nor a mart's plain name needs. #}
{% macro drop_unused_tables(store) -%}
    {%- set query -%}
        select stored_as from {{ store.build_log }} where stored_as is not null
        except
        select unnest(outputs).stored_as from {{ store.run_log }} where not is_pruned
        except
        select stored_as from {{ store.build_log }}
            semi join (from {{ store.run_log }} where not is_pruned) using (run_id)
        except
        select stored_as from ({{ popsmith.latest_builds(store) }})
    {%- endset -%}
    {%- for table in popsmith.fetch(query) %}
    drop table if exists {{ store.schema }}.{{ popsmith.identifier(table.stored_as) }};
    delete from {{ store.build_log }} where stored_as = {{ popsmith.literal(table.stored_as) }};
    {%- endfor %}
{%- endmacro %}
