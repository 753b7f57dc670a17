{% test heaping_within(model, column_name, index='whipple', min=none, max=none, weight=none, by=[], open_age=none) %}
    {%- if min is none and max is none -%}
        {%- do exceptions.raise_compiler_error('heaping_within needs `min` or `max`.') -%}
    {%- endif %}
    select *
    from ({{ popsmith.heaping_indices(model, column_name, weight, by, open_age) }})
    where
        {{ popsmith.identifier(index) }} is null
        or {{ popsmith.identifier(index) }} < {{ popsmith.literal(min) }}
        or {{ popsmith.identifier(index) }} > {{ popsmith.literal(max) }}
{% endtest %}
