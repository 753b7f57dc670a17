{# Like grouped_rows for people, with their `id` and a `draw` that belongs to this step. #}
{% macro drawn_people(relation, options, step, role='people', ages={}, counts={}, values={}, like=none) -%}
    {%- set key = popsmith.identifier(options.key) -%}
    select * exclude (random_key), {{ popsmith.uniform('random_key', 'assemble/' ~ step, options.seed) }} as draw
    from ({{ popsmith.grouped_rows(
        relation, options.inputs[role], options.get('by', []), ages, counts,
        dict(values, id=key, random_key=popsmith.random_key(key)), like, 'none',
        options.key if options.checks_keys
    ) }})
{%- endmacro %}
