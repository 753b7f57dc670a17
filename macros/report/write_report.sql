{% macro write_report(run='latest', compare=none) -%}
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
    {%- set other = popsmith.find_run(store, compare) if compare is not none else none -%}
    {%- set options = popsmith.resolved(kwargs) -%}
    {%- set outlines = options.get('outlines', ((record.settings or {}).get('report') or {}).get('outlines')) -%}
    {%- set table = outlines.table if outlines is mapping and outlines.table is string else none -%}
    {%- do popsmith.ensure_functions() -%}
    {%- set path = popsmith.ask_python('report.page:write_report', {
        'record': record,
        'options': options,
        'other': other and {'record': other, 'marts': popsmith.marts_of(store, other)},
        'project': invocation_args_dict.get('project_dir'),
        'marts': popsmith.marts_of(store, record),
        'store': store.schema,
        'functions': store.marts,
        'staged': staged,
    }, tables={table: popsmith.locate_in_graph(table)} if table else {}) -%}
    {%- do log('popsmith wrote the report on run ' ~ record.run_id ~ ' to ' ~ path ~ '.', info=true) -%}
{%- endmacro %}
