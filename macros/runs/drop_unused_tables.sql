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
