{#
    A select of (given, known): each distinct value of `given`, as text, with the value of `known`
    that it means. Both are selects of one column. `require` is explained in popsmith.labels.
#}
{% macro match_labels(given, known, given_source, known_source, require, fix='', if_unused={}) -%}
    {% call popsmith.udf_rows() %}
    select popsmith_match_labels(
        (
            select list({'label': label::varchar, 'is_text': {{ popsmith.is_text('label') }}})
            from (select distinct label from ({{ given }}) as given (label) where label is not null)
        ),
        (
            select list({'label': label::varchar})
            from (select distinct label from ({{ known }}) as known (label) where label is not null)
        ),
        {{ popsmith.literal(tojson({
            'given_source': given_source, 'known_source': known_source, 'require': require, 'fix': fix,
            'if_unused': if_unused,
        })) }}
    ) as answer
    {% endcall %}
{%- endmacro %}


{% macro is_text(value) -%}
    (typeof({{ value }}) = 'VARCHAR' or starts_with(typeof({{ value }}), 'ENUM'))
{%- endmacro %}


{# SQL for a label as text that is the same for 2, 2.0 and 2.00. DuckDB keeps only the branch of its type. #}
{% macro label_text(value) -%}
    case
        when typeof({{ value }}) in ('DOUBLE', 'FLOAT') or starts_with(typeof({{ value }}), 'DECIMAL')
            then regexp_replace({{ value }}::varchar, '\.0+$|(\.\d*[1-9])0+$', '\1')
        else {{ value }}::varchar
    end
{%- endmacro %}


{# SQL for whether a value is the `label` of a setting: as a truth, as text or as a number. Both are SQL. #}
{% macro is_label(value, label) -%}
    coalesce(
        case
            when typeof({{ value }}) = 'BOOLEAN'
                then try_cast({{ value }} as boolean) = try_cast({{ label }} as boolean)
            when lower({{ label }}) in ('true', 'false')
                then try_cast(trim({{ popsmith.label_text(value) }}) as boolean) = try_cast({{ label }} as boolean)
            when try_cast({{ label }} as double) is null
                then lower(trim({{ value }}::varchar)) = lower(trim({{ label }}))
            when typeof({{ value }}) = 'FLOAT' then try_cast({{ value }} as float) = try_cast({{ label }} as float)
            else try_cast({{ value }} as double) = try_cast({{ label }} as double)
        end,
        false
    )
{%- endmacro %}
