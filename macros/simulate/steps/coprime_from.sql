{# SQL for the first number from `start` that shares no factor with `n`: multiplying by it shuffles 0..n-1. #}
{% macro coprime_from(start, n) -%}
    list_filter(
        range(({{ start }})::bigint, ({{ start }})::bigint + 64),
        lambda _popsmith_number: gcd(_popsmith_number, ({{ n }})::bigint) = 1
    )[1]
{%- endmacro %}
