{% macro random_key(value) -%}
    case
        when typeof({{ value }}) in ('TINYINT', 'SMALLINT', 'INTEGER', 'BIGINT')
            then if(
                try_cast({{ value }} as bigint) >= 0,
                try_cast({{ value }} as ubigint),
                ~try_cast(~try_cast({{ value }} as bigint) as ubigint)
            )
        {#- A whole number is the same key in every type. #}
        when not {{ popsmith.is_text(value) }} and try_cast({{ value }} as ubigint) = try_cast({{ value }} as double)
            then try_cast({{ value }} as ubigint)
        else md5_number_lower(({{ value }})::varchar)
    end
{%- endmacro %}
