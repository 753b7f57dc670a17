{# The name of the schema that shows a scenario's published run. #}
{% macro published_name(store, scenario) -%}
    {{ return(store.marts_name ~ '_published' ~ ('_' ~ scenario if scenario else '')) }}
{%- endmacro %}


{# SQL that points a scenario's published schema at one of its runs. #}
{% macro publish_views(store, run_id, scenario) -%}
    {%- set published = store.database ~ '.' ~ popsmith.identifier(popsmith.published_name(store, scenario)) -%}
    {%- set stored = 'select unnest(outputs, recursive := true) from ' ~ store.run_log -%}
    create schema if not exists {{ published }};
    {%- for output in popsmith.fetch(stored ~ ' where is_published and ' ~ popsmith.in_scenario(scenario)) %}
    drop view if exists {{ published }}.{{ popsmith.identifier(output.name) }};
    {%- endfor %}
    {%- for output in popsmith.fetch(stored ~ ' where run_id = ' ~ run_id) %}
    create or replace view {{ published }}.{{ popsmith.identifier(output.name) }} as
    select * from {{ store.portable }}.{{ popsmith.identifier(output.stored_as) }};
    {%- endfor %}
    {{ popsmith.published_run_view(store, scenario) }}
    update {{ store.run_log }} set is_published = (run_id = {{ run_id }})
    where (is_published and {{ popsmith.in_scenario(scenario) }}) or run_id = {{ run_id }};
{%- endmacro %}


{% macro published_run_view(store, scenario) -%}
    {%- set schema = popsmith.identifier(popsmith.published_name(store, scenario)) -%}
    create or replace view {{ store.database }}.{{ schema }}.run as
    select * from {{ store.portable }}.run_log where is_published and {{ popsmith.in_scenario(scenario) }};
{%- endmacro %}


{#
    SQL for the warehouse's own from_run. query_table takes only constants, so the look-up is written
    into it. A macro's tables are sought in its caller's database, so it checks that the run is there.
#}
{% macro define_from_run(store) -%}
    {%- set query -%}
        select distinct on (key) concat(relation, '@', names.name) as key, stored_as, invocation_id
        from (select *, unnest([name, model]) as relation from ({{ popsmith.run_outputs(store) }})) as outputs
        inner join ({{ popsmith.run_names(store, none) }}) as names using (run_id)
        order by key, relation <> outputs.name
    {%- endset -%}
    {%- set keys, tables, invocations = [], [], [] -%}
    {%- for row in popsmith.fetch(query) -%}
        {%- do keys.append(row.key) -%}
        {%- do tables.append(store.portable ~ '.' ~ popsmith.identifier(row.stored_as)) -%}
        {%- do invocations.append(row.invocation_id) -%}
    {%- endfor -%}
    {%- set place = 'list_position(' ~ popsmith.constants(keys) ~ ", concat(relation, '@', run))" %}
    create or replace macro {{ store.marts }}.from_run(relation, run) as table
    select * from query_table(coalesce(
        {{ popsmith.constants(tables) }}[{{ place }}],
        error(concat('Run ', run, ' has no relation ', relation, '. The runs table lists what each run kept.'))
    ))
    where (
        select case when count(*) > 0 then true else error('from_run is in an attached warehouse: `use` it first.') end
        from {{ store.portable }}.run_log
        where invocation_id = {{ popsmith.constants(invocations) }}[{{ place }}]
    );
{%- endmacro %}


{# SQL for a long list of texts. One constant is far quicker to write and to bind than a list of them. #}
{% macro constants(texts) -%}
    from_json({{ popsmith.literal(tojson(texts)) }}, '["varchar"]')
{%- endmacro %}


{#
    SQL that drops the plain names of marts that have another alias now, or whose route was switched off.
    Their runs keep the tables.
#}
{% macro drop_retired_marts(store, models) -%}
    {%- set aliases = models.values() | map(attribute='alias') | list -%}
    {%- set former_names -%}
        select view_name
        from duckdb_views()
        where
            database_name = {{ popsmith.literal(store.database_name) }}
            and schema_name = {{ popsmith.literal(store.marts_name) }}
            and view_name in (select name from {{ store.build_log }})
            and contains(sql, {{ popsmith.literal(store.name) }})
    {%- endset -%}
    {%- for view in popsmith.fetch(former_names) if view.view_name not in aliases %}
    drop view {{ store.marts }}.{{ popsmith.identifier(view.view_name) }};
    {%- endfor %}
    {%- for build in popsmith.fetch(popsmith.latest_builds(store)) if build.model not in models and build.name %}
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
