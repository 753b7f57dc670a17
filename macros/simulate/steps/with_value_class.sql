{#
    `source` with the class of a continuous column, as the survey's typical value in that class.
    Classes are twentieths of the survey, with a finer top; 0, NULL and each sign stay apart.
#}
{% macro with_value_class(source, column, name, survey) -%}
    {%- set ends = range(5, 100, 5) | list + [99, 100] -%}
    {%- set probs = [] -%}
    {%- for end in ends -%}
        {%- do probs.extend([((loop.previtem or 0) + end) / 200, end / 100]) -%}
    {%- endfor -%}
    {%- set value = 'source.' ~ popsmith.identifier(column) ~ '::double' -%}
    select
        source.*,
        sign({{ value }}) * case
            {%- for end in ends[:-1] %}
            when abs({{ value }}) <= classes.cuts[{{ 2 * loop.index }}] then classes.cuts[{{ 2 * loop.index - 1 }}]
            {%- endfor %}
            else coalesce(classes.cuts[{{ probs | length - 1 }}], 1)
        end as {{ name }}
    from {{ source }} as source
    cross join ({{ popsmith.value_cuts(survey, column, probs) }}) as classes
{%- endmacro %}
