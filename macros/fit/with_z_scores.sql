{# Adds Z and Zm, of whole and of real weights, to a select like fit_cells. A table is a group in a zone. #}
{% macro with_z_scores(cells) -%}
    with numbered as materialized (
        select *, row_number() over () as place from ({{ cells }})
    )

    select numbered.* exclude (place), whole.z, whole.zm, real.z as z_real, real.zm as zm_real
    from numbered
    {%- for name, column in [('whole', 'achieved'), ('real', 'achieved_real')] %}
    left join ({{ popsmith.scored_cells(
        'select place, struct_pack(population, geography, zone, control_group) as part, target as x, '
        ~ column ~ ' as y from numbered where ' ~ column ~ ' is not null'
    ) }}) as {{ name }} on numbered.place = {{ name }}.place
    {%- endfor %}
    order by numbered.place
{%- endmacro %}
