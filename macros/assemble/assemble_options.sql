{#
    An assemble macro's checked options, or none while dbt parses. `inputs` holds its relations by role.
    A caller that made the keys itself passes `_has_own_keys`, which spares their check.
#}
{% macro assemble_options(name, options, inputs) -%}
    {%- set names, locations = {}, {} -%}
    {%- for role, relation in inputs.items() if relation is not none -%}
        {%- do names.update({role: relation | string}) -%}
        {%- do locations.update({relation | string: popsmith.locate_input(relation)}) -%}
    {%- endfor -%}
    {%- set checks_keys = not options.pop('_has_own_keys', false) -%}
    {%- set checked = popsmith.ask_python(
        'planning.assemble:plan_macro', {'name': name, 'options': options, 'inputs': names}, locations
    ) -%}
    {{ return(checked and dict(checked, checks_keys=checks_keys)) }}
{%- endmacro %}
