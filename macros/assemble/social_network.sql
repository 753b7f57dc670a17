{% macro social_network(relation, degree) -%}
    {%- set options = popsmith.assemble_options('social_network', dict(kwargs, degree=degree), {'people': relation}) -%}
    {%- if not options %}{{ return(popsmith.placeholder()) }}{% endif -%}
    select person_id, contact_id from ({{ popsmith.friendships(relation, options) }})
{%- endmacro %}
