{% macro write_report(run='latest') -%}
    {%- set store = popsmith.require_store() -%}
    {%- set record = popsmith.find_run(store, run) -%}
    {%- set staged = {} -%}
    {%- for unit in ('households', 'persons') if 'model.popsmith.stg_' ~ unit in graph.nodes -%}
        {%- set node = graph.nodes['model.popsmith.stg_' ~ unit] -%}
        {%- set builder -%}
            from {{ store.run_log }}
            semi join (from ({{ popsmith.latest_builds(store) }}) where model = '{{ node.unique_id }}') using (run_id)
        {%- endset -%}
        {%- do staged.update({unit: {
            'relation': popsmith.node_relation(node) | string, 'run': popsmith.fetch(builder) | first or none
        }}) -%}
    {%- endfor -%}
    {%- do popsmith.ensure_functions() -%}
    {%- set path = popsmith.ask_python('report.page:write_report', {
        'record': record,
        'options': popsmith.resolved(kwargs),
        'marts': popsmith.fetch('from (' ~ popsmith.run_outputs(store) ~ ') where run_id = ' ~ record.run_id),
        'store': store.schema,
        'functions': store.marts,
        'staged': staged,
    }, tables={}) -%}
    {%- do log('popsmith wrote the report on run ' ~ record.run_id ~ ' to ' ~ path ~ '.', info=true) -%}
{%- endmacro %}
