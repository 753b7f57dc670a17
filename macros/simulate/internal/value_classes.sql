{#
    `source` with the class of a continuous column, as the survey's typical value in that class.
    `probs` has each class's middle and end in turn; 0, NULL and each sign stay apart.
#}
{% macro with_value_class(source, column, name, survey, probs) -%}
    {%- set value = 'source.' ~ popsmith.identifier(column) ~ '::double' -%}
    select
        source.*,
        sign({{ value }}) * case
            {%- for _ in range(probs | length // 2 - 1) %}
            when abs({{ value }}) <= classes.cuts[{{ 2 * loop.index }}] then classes.cuts[{{ 2 * loop.index - 1 }}]
            {%- endfor %}
            else coalesce(classes.cuts[{{ probs | length - 1 }}], 1)
        end as {{ name }}
    from {{ source }} as source
    cross join ({{ popsmith.value_cuts(survey, column, probs) }}) as classes
{%- endmacro %}


{# The survey in `source` with the classes that a fit drew a column from, as their typical values. #}
{% macro with_drawn_class(source, column, name, fit) -%}
    select source.*, classes.typical as {{ name }}
    from {{ source }} as source
    left join (select unnest(classes, max_depth := 2) from {{ fit }}) as classes
        on source.{{ popsmith.identifier(column) }}::double between classes.least and classes.greatest
{%- endmacro %}


{# One row of `cuts`: quantiles of a survey column's non-zero sizes, for `value_class`. #}
{% macro value_cuts(survey, column, probs) -%}
    select quantile_disc(abs({{ popsmith.identifier(column) }}::double), {{ popsmith.literal(probs) }}) as cuts
    from {{ survey }}
    where {{ popsmith.identifier(column) }} <> 0
{%- endmacro %}
