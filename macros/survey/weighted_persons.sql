{# A subquery of the staged persons, each with its household's weight. #}
{% macro weighted_persons(households, persons) -%}
    (
        from {{ persons }}
        inner join (select _popsmith_household, _popsmith_weight from {{ households }}) using (_popsmith_household)
    )
{%- endmacro %}
