{# One row of `cuts`: quantiles of a survey column's non-zero sizes, for `value_class`. #}
{% macro value_cuts(survey, column, probs) -%}
    select quantile_disc(abs({{ popsmith.identifier(column) }}::double), {{ popsmith.literal(probs) }}) as cuts
    from {{ survey }}
    where {{ popsmith.identifier(column) }} <> 0
{%- endmacro %}
