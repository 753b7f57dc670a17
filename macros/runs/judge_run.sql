{# The status of the warehouse's present state, the reason, and whether its models belong together. #}
{% macro judge_run(store, models, builds, tests, broken) -%}
    {%- set stale = [] if broken else popsmith.stale_models(store, models, builds) -%}
    {%- set outcomes = {} -%}
    {%- for row in popsmith.fetch('from ' ~ store.test_log) %}{% do outcomes.update({row.test: row}) %}{% endfor -%}
    {%- set failed, untested = [], [] -%}
    {%- for id, parents in tests.items() -%}
        {%- set built = builds.values() | selectattr('model', 'in', parents) | map(attribute='run_id') | list -%}
        {%- if id not in outcomes or outcomes[id].run_id < (built + [0]) | max -%}
            {%- do untested.append(graph.nodes[id].name) -%}
        {%- elif not outcomes[id].passed -%}
            {%- do failed.append(graph.nodes[id].name) -%}
        {%- endif -%}
    {%- endfor -%}

    {%- set is_whole = not (broken or stale) -%}
    {%- for status, finding, names in [
        ('failed', 'These tests failed', failed),
        ('failed', 'These models failed or were skipped', broken),
        ('incomplete', 'These models are missing or out of date', stale),
        ('untested', 'These tests have not run', untested),
    ] if names -%}
        {%- set more = ' and ' ~ (names | length - 5) ~ ' more' if names | length > 5 else '' -%}
        {%- set reason = finding ~ ': ' ~ (names | sort)[:5] | join(', ') ~ more ~ '.' -%}
        {{ return({'status': status, 'reason': reason, 'is_whole': is_whole}) }}
    {%- endfor -%}
    {{ return({'status': 'passed', 'reason': none, 'is_whole': true}) }}
{%- endmacro %}
