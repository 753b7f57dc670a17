{# For `draw_step`: SQL for the value at the position `within` of the class that was drawn. #}
{% macro drawn_amount(step, within) -%}
    {%- set options = step.options -%}
    {%- set regressed = 'piece.location + error.outcome' -%}
    {%- if options.method == 'lm' and options.errors == 'normal' -%}
        {#- Box and Muller's transform of two uniform draws. -#}
        {%- set angle = popsmith.uniform(
            'population._popsmith_' ~ step.level ~ '_rank', 'simulate/normal/' ~ step.columns[0], step.seed
        ) -%}
        {%- set regressed = 'piece.location + piece.spread * sqrt(-2 * ln(' ~ within ~ ')) * cos(2 * pi() * '
            ~ angle ~ ')' -%}
    {%- endif -%}
    {%- if options.method == 'lm' and options.log -%}
        {%- set regressed = 'exp(' ~ regressed ~ ') - ' ~ popsmith.literal(options.const or 0) -%}
    {%- endif -%}
    {#- Rules were checked at the ends of the class, so they hold only between them. -#}
    {%- if step.rules -%}
        {%- set regressed = 'least(greatest(' ~ regressed ~ ', piece.low), piece.high)' -%}
    {%- endif -%}
    {%- set is_whole = '(select is_whole from ' ~ step.name ~ ')' -%}
    {#- Whole values are rounded down, from a range that is one wider or a prediction raised by a half. -#}
    {%- set amount -%}
        case piece.kind
            when 'uniform' then piece.low + (piece.high - piece.low + {{ is_whole }}::integer) * {{ within }}
            when 'pareto'
                then piece.low + piece.scale / piece.shape * (pow(1 - {{ within }} * piece.mass, -piece.shape) - 1)
            {%- if options.method != 'multinom' %}
            when 'regression' then {{ regressed }} + {{ is_whole }}::integer / 2
            {%- endif %}
        end
    {%- endset -%}
    {%- if options.method == 'poisson' -%}
        floor({{ amount }})::bigint
    {%- else -%}
        if({{ is_whole }}, floor({{ amount }}), {{ amount }})
    {%- endif -%}
{%- endmacro %}
