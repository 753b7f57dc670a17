{#
    How popsmith keeps a node: 'work', 'mart', 'view', or none if it does not. The package says so in
    `meta`, because a project's `+materialized` overrides the package's own.
#}
{% macro storage(node) -%}
    {%- set implied = {'popsmith_work': 'work', 'popsmith_mart': 'mart', 'popsmith_view': 'view'} -%}
    {{ return((node.config.meta or {}).get('popsmith_storage') or implied.get(node.config.materialized)) }}
{%- endmacro %}


{# The enabled models whose builds are logged, by unique id. #}
{% macro tracked_models() -%}
    {%- set models = {} -%}
    {%- for id, node in graph.nodes.items() if node.resource_type == 'model' -%}
        {%- if node.package_name == 'popsmith' or node.config.materialized.startswith('popsmith') -%}
            {%- if popsmith.storage(node) in ('work', 'mart') %}{% do models.update({id: node}) %}{% endif -%}
        {%- endif -%}
    {%- endfor -%}
    {{ return(models) }}
{%- endmacro %}


{# The project's graph as the gate reads it, given the tracked `models`. #}
{% macro gate_nodes(models) -%}
    {%- set nodes = {} -%}
    {%- for id, node in graph.nodes.items() if node.resource_type in ('model', 'snapshot', 'test') -%}
        {%- if node.resource_type == 'test' -%}
            {%- set kind = 'test' if node.config.severity | lower == 'error' else 'warning' -%}
        {%- else -%}
            {%- set made = node.config.materialized -%}
            {%- set kind = 'tracked' if id in models else made if made in ('view', 'ephemeral') else 'table' -%}
        {%- endif -%}
        {%- if node.config.enabled -%}
            {%- do nodes.update({id: {'kind': kind, 'name': node.name, 'parents': node.depends_on.nodes}}) -%}
        {%- endif -%}
    {%- endfor -%}
    {{ return(nodes) }}
{%- endmacro %}


{# The flag with which this command reads less than the whole of this warehouse's data, or none. #}
{% macro partial_flag() -%}
    {%- set given = invocation_args_dict -%}
    {{ return(
        '--empty' if flags.EMPTY
        else '--sample' if given.get('sample')
        else '--favor-state' if given.get('defer') and given.get('favor_state')
        else none
    ) }}
{%- endmacro %}


{# A hook cannot `ref` a model that may be disabled, so it names the model's relation itself. #}
{% macro node_relation(node) -%}
    {{ return(api.Relation.create(node.database, node.schema, node.alias)) }}
{%- endmacro %}


{% macro settings_digest() -%}
    {{ return(local_md5(
        [popsmith.settings(), popsmith.scenario(), var('popsmith_data_folder', none), popsmith.version()] | string
    )) }}
{%- endmacro %}
