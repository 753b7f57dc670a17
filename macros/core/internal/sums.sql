{# A sum to nine decimals that is the same in any row order, which a sum of doubles is not. #}
{% macro exact_sum(value) -%}
    sum(({{ value }})::decimal(38, 9))::double
{%- endmacro %}


{#
    Like exact_sum, but to 28 decimals and up to 1e38, for terms of unknown scale. Whole parts and
    fractions are added apart, as 128-bit integers, so the order of the rows cannot matter.
#}
{% macro precise_sum(value) -%}
    {%- set term = '(' ~ value ~ ')::double' -%}
    (
        sum(trunc({{ term }})::hugeint)::double
        + sum((({{ term }} - trunc({{ term }})) * pow(2, 96))::hugeint) / pow(2, 96)
    )
{%- endmacro %}
