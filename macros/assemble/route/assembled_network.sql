{# The route's social network. #}
{% macro assembled_network(plan, people) -%}
    {%- set step = popsmith.macro_options(plan.assemble.network[0], ['mean_degree', 'steps']) -%}
    {%- set options = popsmith.assemble_options('social_network', step, {'people': people | string}) -%}
    {{ popsmith.friendships(people | string, options) }}
{%- endmacro %}
