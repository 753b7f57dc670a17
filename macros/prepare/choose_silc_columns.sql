{% macro choose_silc_columns(relation, columns=none, country=none) -%}
    {%- set usual = [
        'db020', 'db030', 'db040', 'db090', 'rb010', 'rb030', 'rb050', 'rb080', 'rb090',
        'pb190', 'pb220a', 'pe040', 'pl031', 'pl051', 'pl111',
        'py010g', 'py021g', 'py050g', 'py080g', 'py090g', 'py100g', 'py110g', 'py120g', 'py130g', 'py140g',
        'hy040g', 'hy050g', 'hy060g', 'hy070g', 'hy080g', 'hy090g', 'hy100g', 'hy110g', 'hy120g', 'hy130g', 'hy140g',
    ] -%}
    {%- set columns = popsmith.as_list(columns) or usual -%}
    {%- do popsmith.require_columns(relation, columns + (['db020'] if country else [])) -%}
    select {{ popsmith.identifiers(columns) }}
    from {{ relation }}
    {%- if country %}
    where upper(db020::varchar) = upper({{ popsmith.literal(country | string) }})
    {%- endif %}
{%- endmacro %}
