{{ config(enabled=popsmith.has_setting('checks.fit')) }}

{% set population = popsmith.setting('checks.fit.population') %}
{% set cells = '(select *, coalesce(achieved, achieved_real) as best from ' ~ ref('popsmith', 'fit_cells')
    ~ (' where population = ' ~ popsmith.literal(population) if population else '') ~ ')' %}

{{ popsmith.test_fits_controls(
    cells,
    absolute=popsmith.setting('checks.fit.absolute') or 0,
    relative=popsmith.setting('checks.fit.relative') or 0,
    achieved='best'
) }}
