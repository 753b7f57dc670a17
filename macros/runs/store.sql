{# Where runs are kept, as SQL names. They leave out the database, so the file can be renamed. #}
{% macro store() -%}
    {%- set node = graph.nodes.get('model.popsmith.runs') if execute and graph else none -%}
    {%- set marts = node.schema if node else target.schema ~ '_popsmith' -%}
    {%- set schema = popsmith.identifier(marts ~ '_store') -%}
    {{ return({
        'format_version': 1,
        'name': marts ~ '_store',
        'schema': schema,
        'marts_name': marts,
        'marts': popsmith.identifier(marts),
        'published_name': marts ~ '_published',
        'published': popsmith.identifier(marts ~ '_published'),
        'format': schema ~ '.format',
        'run_log': schema ~ '.run_log',
        'build_log': schema ~ '.build_log',
        'test_log': schema ~ '.test_log',
    }) }}
{%- endmacro %}
