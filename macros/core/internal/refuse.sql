{#
    A condition that is true when `offenders` has no rows, and otherwise stops the query with
    "<problem>: <up to five values>. <fix>". `offenders` is a select of one column.
    `problem` may be a list of parts, some of them parameters of a warehouse function.
    Put it on rows that the result is made from, and not within the `offenders` of another check.
#}
{% macro refuse(offenders, problem, fix) -%}
    (
        select
            case
                when count(*) = 0 then true
                else error(concat(
                    {%- for part in popsmith.as_list(problem) %}
                    {{ popsmith.literal(part) }},
                    {%- endfor %}
                    ': ',
                    array_to_string(min(shown, 5), ', '),
                    case when count(*) > 5 then concat(' and ', count(*) - 5, ' more') end,
                    {{ popsmith.literal('. ' ~ fix) }}
                ))
            end
        from (
            select distinct coalesce('''' || offender::varchar || '''', 'NULL') as shown
            from ({{ offenders }}) as offenders (offender)
        )
    )
{%- endmacro %}


{#
    SQL for a value about which the optimiser knows nothing. Where a table's statistics show that bad
    input leaves a branch without rows, DuckDB drops that branch, and every check on it.
#}
{% macro opaque(value) -%}
    if((select true), {{ value }}, null)
{%- endmacro %}


{# Stops if a required argument is among `values` and was left out. Jinja names it once it is looked into. #}
{% macro require_given(values) -%}
    {%- for value in values | select('undefined') %}{% do value.anything %}{% endfor -%}
{%- endmacro %}
