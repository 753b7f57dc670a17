{% test no_structural_zeros(model, conditions=[], combinations=none, columns=[]) %}
    {%- if not conditions and not (combinations is not none and columns) %}
        {%- do exceptions.raise_compiler_error('no_structural_zeros needs `conditions`, or `combinations` with '
            ~ '`columns`.') %}
    {%- endif %}
    select *
    from (select * from {{ model }}) as popsmith_tested
    where
        false
        {%- for condition in popsmith.as_list(conditions) %}
        or ({{ condition }}
        )
        {%- endfor %}
        {%- if combinations is not none %}
        or exists (
            select 1 from {{ combinations }} as popsmith_impossible
            where
                true
                {%- for column in popsmith.as_list(columns) %}
                {%- set name = popsmith.identifier(column) %}
                and popsmith_impossible.{{ name }} is not distinct from popsmith_tested.{{ name }}
                {%- endfor %}
        )
        {%- endif %}
{% endtest %}
