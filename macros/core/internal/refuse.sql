{#
    A condition that is true when `offenders` has no rows, and otherwise stops the query with
    "<problem>: <up to five values>. <fix>". `offenders` is a select of one column.
    `problem` may be a list of parts, some of them parameters of a warehouse function.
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
