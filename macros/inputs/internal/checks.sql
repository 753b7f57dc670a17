{# `key` is SQL. #}
{% macro refuse_bad_keys(relation, key, source) -%}
    {{ popsmith.refuse(
        'select ' ~ key ~ ' from ' ~ relation ~ ' group by all having count(*) > 1 or ' ~ key ~ ' is null',
        'Each row needs an id of its own, but in ' ~ source ~ ' these are repeated or missing',
        'Remove the duplicates, or name a column that is unique.'
    ) }}
{%- endmacro %}


{% macro refuse_bad_weights(relation, weight, source) -%}
    {%- set number = 'try_cast(' ~ popsmith.identifier(weight) ~ ' as double)' -%}
    {{ popsmith.refuse(
        'select ' ~ popsmith.identifier(weight) ~ ' from ' ~ relation
        ~ ' where not coalesce(isfinite(' ~ number ~ ') and ' ~ number ~ ' >= 0, false)',
        'The weights in ' ~ source ~ ' must be finite numbers, 0 or more, but include',
        'Correct them, or give those rows weight 0 so that they are never drawn.'
    ) }}
{%- endmacro %}
