{#
    A select of every cell of the household tables, for each `part` of the people or of the table.
    `sources` names the tables, the one with the sizes first. A share is of its group's households.
#}
{% macro household_targets(people, sources, options) -%}
    {%- for table in [options] + options.margins -%}
    {%- set source, amount = sources[loop.index0], table.count or table.share -%}
    {%- set rows, values = 'popsmith_household_table', {} -%}
    {%- for name in ['size', 'type', 'head_age'] -%}
        {%- set column = table[name] and popsmith.identifier(table[name]) -%}
        {%- do values.update({name ~ '_label': "''" if not column else column ~ '::varchar' if name == 'type'
            else popsmith.label_text(column)}) -%}
    {%- endfor -%}
    {%- do values.update({'amount': 'try_cast(' ~ popsmith.identifier(amount) ~ ' as double)'}) %}
    {{ 'union all' if not loop.first }}
    select * from (
        with {{ rows }} as (from {{ source }}),

        given as materialized (
            {{ popsmith.grouped_rows(
                rows, source, table.table_by, values=values, like=people, counted=table.check_totals and amount
            ) }}
            and {{ popsmith.refuse_bad_counts(rows, amount, source) }}
            {%- if table.type %}
            and {{ popsmith.refuse(
                'select null from ' ~ rows ~ ' where ' ~ popsmith.identifier(table.type) ~ ' is null',
                "Column '" ~ table.type ~ "' of " ~ source ~ ' has unknown labels', 'Give every row a type.'
            ) }}
            {%- endif %}
        ),

        sizes as (
            {%- if table.size %}
            select label as size_label, low as size_low, is_marked, coalesce(high, if(
                next_low is null and (is_marked or {{ options.open_top is not false }}), 1000000, low
            )) as size_high
            from ({{ popsmith.class_bounds(rows, table.size, source, 1) }})
            {%- else %}
            select '' as size_label, 1 as size_low, true as is_marked, 1000000 as size_high
            {%- endif %}
        ),

        types as (
            {%- if table.type %}
            select label as type_label, code as type
            from ({{ popsmith.coded_labels(
                rows, table.type, source, options.type_codes, options.types, 'type_labels'
            ) }})
            {%- else %}
            select '' as type_label, -1 as type
            {%- endif %}
        ),

        ages as (
            {%- if table.head_age %}
            select label as head_age_label, low as age_low, coalesce(high, next_low - 1, 150) as age_high
            from ({{ popsmith.class_bounds(rows, table.head_age, source) }})
            {%- else %}
            select '' as head_age_label, -1 as age_low, 150 as age_high
            {%- endif %}
        ),

        peopled as (
            select distinct
                {{ popsmith.group_name(options.by, true) }} as part,
                {{ popsmith.group_name(table.table_by, true) }} as table_part
            from (select distinct {{ popsmith.identifiers(options.by) }} 1 from {{ people }})
        ),

        groups as (
            select
                part as table_part,
                {{ popsmith.exact_sum('amount') }} as total,
                {{ 'true' if table.share else 'abs(total - 1) < 0.02 and max(amount) < 1' }} as is_share
            from given
            group by part
        ),

        parts as (
            select coalesce(part, table_part) as part, groups.*
            from groups
            left join peopled using (table_part)
            where (part is not null or not is_share) and {{ popsmith.refuse(
                'select ' ~ popsmith.group_text() ~ ' from peopled anti join'
                ~ ' (from groups where total > 0 or not is_share) using (table_part)',
                source ~ " has no households in column '" ~ amount ~ "' for these groups of the people",
                'Add their rows.'
            ) }}
        )

        select
            parts.part,
            {{ loop.index0 }} as table_number,
            size_low, size_high, type, age_low, age_high, is_marked, is_share,
            {{ popsmith.exact_sum('coalesce(amount, 0)') }} / if(is_share, total, 1) as wanted
        from parts
        cross join sizes
        cross join types
        cross join ages
        left join given
            on parts.table_part = given.part and sizes.size_label = given.size_label
                and types.type_label = given.type_label and ages.head_age_label = given.head_age_label
        group by parts.part, size_low, size_high, type, age_low, age_high, is_marked, is_share, total
    )
    {%- endfor %}
{%- endmacro %}
