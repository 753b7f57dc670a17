{#
    SQL for the first number from `start` that shares no factor with `n`: multiplying by it shuffles
    0..n-1. For n below 2^32, any 40 numbers in a row include one (Jacobsthal's function).
#}
{% macro coprime_from(start, n) -%}
    list_filter(
        range(({{ start }})::bigint, ({{ start }})::bigint + 40),
        lambda _popsmith_number: gcd(_popsmith_number, ({{ n }})::bigint) = 1
    )[1]
{%- endmacro %}
