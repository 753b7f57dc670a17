{# The same arithmetic as popsmith.draws.uniform, on 32 bits because DuckDB refuses to overflow. #}
{% macro uniform(key, step, seed=1) -%}
    {%- set digest = local_md5(seed ~ '/' ~ step) -%}
    {%- set words = [] -%}
    {%- for start in range(0, 32, 8) %}{% do words.append(digest[start:start + 8] | int(base=16)) %}{% endfor -%}
    {%- set low_bits = ' & 4294967295::ubigint' -%}

    {%- set bits = '(' ~ key ~ ')::ubigint' -%}
    {%- set mixed = namespace(sql=
        '((xor(' ~ bits ~ low_bits ~ ', ' ~ words[0] ~ '::ubigint) * 1640531527::ubigint + ('
        ~ bits ~ ' >> 32) * ' ~ (words[0] // 4 * 2 + 1) ~ '::ubigint)' ~ low_bits ~ ')'
    ) -%}
    {%- for shift, multiplier in [(16, 569420461), (15, 1935289751), (15, 739982445)] -%}
        {%- set mixed.sql =
            '((xor(' ~ mixed.sql ~ ', ' ~ mixed.sql ~ ' >> ' ~ shift ~ ') * ' ~ multiplier ~ '::ubigint + '
            ~ words[loop.index] ~ '::ubigint)' ~ low_bits ~ ')'
        -%}
    {%- endfor -%}
    (({{ mixed.sql }}::double + 0.5) / 4294967296)
{%- endmacro %}
