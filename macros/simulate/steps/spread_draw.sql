{#
    SQL for a row's draw in a step. Rows of one cell have neighbouring ranks, and the multiples of
    the step's stride spread them evenly over (0, 1): stratified draws without a sort. The random
    shift makes each draw uniform, and independent of the row's draws in other steps.
#}
{% macro spread_draw(step) -%}
    {%- set shift = local_md5(step.seed ~ '/simulate/' ~ step.name ~ '/' ~ step.columns)[:8] | int(base=16) -%}
    {%- set ticks = '_popsmith_' ~ step.level ~ '_rank::ubigint * ' ~ step.stride ~ '::ubigint' -%}
    ((({{ ticks }} + {{ shift }}::ubigint) & 4294967295::ubigint)::double + 0.5) / 4294967296
{%- endmacro %}
