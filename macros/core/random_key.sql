{% macro random_key(value) -%}
    case
        when typeof({{ value }}) in ('TINYINT', 'SMALLINT', 'INTEGER', 'BIGINT')
            then if(
                try_cast({{ value }} as bigint) >= 0,
                try_cast({{ value }} as ubigint),
                ~try_cast(~try_cast({{ value }} as bigint) as ubigint)
            )
        else md5_number_lower(({{ value }})::varchar)
    end
{%- endmacro %}
