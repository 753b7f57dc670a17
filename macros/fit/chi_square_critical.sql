{# SQL for the 95th percentile of chi-square, to six digits: tabulated to 20 degrees, then Cornish-Fisher. #}
{% macro chi_square_critical(degrees) -%}
    {%- set x = 1.6448536269514722 -%}
    {%- set by_power_of_root = [
        1,
        x * 2 ** 0.5,
        (x ** 2 - 1) * 2 / 3,
        (x ** 3 - 7 * x) / (9 * 2 ** 0.5),
        -(6 * x ** 4 + 14 * x ** 2 - 32) / 405,
        (9 * x ** 5 + 256 * x ** 3 - 433 * x) / (4860 * 2 ** 0.5),
        (12 * x ** 6 - 243 * x ** 4 - 923 * x ** 2 + 1472) / 25515,
        -(3753 * x ** 7 + 4353 * x ** 5 - 289517 * x ** 3 - 289717 * x) / (9185400 * 2 ** 0.5),
    ] -%}
    if(
        {{ degrees }} <= 20,
        list_extract([
            3.841458821, 5.991464547, 7.814727903, 9.487729037, 11.070497694,
            12.591587244, 14.067140449, 15.507313056, 16.918977605, 18.307038053,
            19.675137573, 21.026069817, 22.362032495, 23.684791305, 24.995790140,
            26.296227605, 27.587111638, 28.869299430, 30.143527206, 31.410432844
        ]::double[], {{ degrees }}),
        0
        {%- for coefficient in by_power_of_root %}
        + ({{ coefficient }})::double * pow({{ degrees }}, {{ 1 - loop.index0 / 2 }})
        {%- endfor %}
    )
{%- endmacro %}
