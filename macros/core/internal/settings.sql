{# The `popsmith` var as written. The demo's settings apply only where popsmith is the root project. #}
{% macro written_settings() -%}
    {{ return(var('popsmith', var('popsmith_demo', none) if project_name == 'popsmith' else none)) }}
{%- endmacro %}


{# The name of this command's scenario, or none for the base settings. #}
{% macro scenario() -%}
    {%- set name = var('popsmith_scenario', none) -%}
    {{ return(none if name in (none, '', 'base') else name | string) }}
{%- endmacro %}


{# The var with the scenario's overrides in place of `scenarios`. stg_settings refuses an unknown scenario. #}
{% macro scenario_settings() -%}
    {%- set written = popsmith.written_settings() -%}
    {%- if written is not mapping or 'scenarios' not in written %}{{ return(written) }}{% endif -%}
    {%- set base = written.copy() -%}
    {%- set scenarios = base.pop('scenarios') -%}
    {%- set overrides = scenarios.get(popsmith.scenario()) if scenarios is mapping else none -%}
    {{ return(popsmith.overridden(base, overrides) if overrides is mapping else base) }}
{%- endmacro %}


{# Mappings are merged, null removes a key, and any other value replaces the base's. #}
{% macro overridden(base, overrides) -%}
    {%- if overrides is not mapping %}{{ return(overrides) }}{% endif -%}
    {%- set merged = base.copy() if base is mapping else {} -%}
    {%- for key, value in overrides.items() -%}
        {%- do merged.pop(key, none) if value is none
            else merged.update({key: popsmith.overridden(merged.get(key), value)}) -%}
    {%- endfor -%}
    {{ return(merged) }}
{%- endmacro %}


{# Settings with each env_var() filled in, and YAML's dates as text. Other braces stay as they are. #}
{% macro resolved(value) -%}
    {%- if value is string -%}
        {{ return(popsmith.with_environment(value)) }}
    {%- elif value is not sequence -%}
        {{ return(value if value is none or value is number else value | string) }}
    {%- elif not modules.re.search('env_var|datetime', value | string) -%}
        {#- Every model reads the settings, so only the parts that can change are walked. -#}
        {{ return(value) }}
    {%- endif -%}
    {%- set parts = [] -%}
    {%- for part in value -%}
        {%- do parts.append(
            (popsmith.resolved(part), popsmith.resolved(value[part])) if value is mapping else popsmith.resolved(part)
        ) -%}
    {%- endfor -%}
    {{ return(dict(parts) if value is mapping else parts) }}
{%- endmacro %}


{# A call without a value stays in the text, for stg_settings to refuse: dbt's own error would stop every model. #}
{% macro with_environment(text) -%}
    {%- set pattern = '[{][{] *env_var[(] *[\'"](?!DBT_ENV_SECRET)(\\w+)[\'"] *'
        ~ '(?:, *(?:\'([^\']*)\'|"([^"]*)"|([-.0-9]+)) *)?[)] *(?:[|] *(?:as_number|as_bool|int|float) *)*[}][}]' -%}
    {%- set filled = namespace(text='', end=0) -%}
    {%- for found in modules.re.finditer(pattern, text) -%}
        {%- set default = (found.groups()[1:] | reject('none') | list + [found.group()])[0] -%}
        {%- set filled.text = filled.text ~ text[filled.end:found.start()] ~ env_var(found.group(1), default) -%}
        {%- set filled.end = found.end() -%}
    {%- endfor -%}
    {{ return(filled.text ~ text[filled.end:]) }}
{%- endmacro %}


{# This command's settings, unchecked. #}
{% macro settings() -%}
    {{ return(popsmith.resolved(popsmith.scenario_settings())) }}
{%- endmacro %}


{# One value of the unchecked settings, by path, or none. For decisions made while dbt parses. #}
{% macro setting(path) -%}
    {{ return(popsmith.resolved(popsmith.written_setting(path))) }}
{%- endmacro %}


{% macro has_setting(path) -%}
    {{ return(popsmith.written_setting(path) is not none) }}
{%- endmacro %}


{% macro written_setting(path) -%}
    {%- set found = namespace(value=popsmith.scenario_settings()) -%}
    {%- for key in path.split('.') -%}
        {%- set found.value = found.value.get(key) if found.value is mapping else none -%}
    {%- endfor -%}
    {{ return(found.value) }}
{%- endmacro %}


{# One of the package's models that exists only with a setting, or else none. #}
{% macro ref_with(path, model) -%}
    {{ return(ref('popsmith', model) if popsmith.has_setting(path) else none) }}
{%- endmacro %}
