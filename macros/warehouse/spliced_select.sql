{#
    A select that has the caller's table or column names in it. A piece is SQL, a {'relation'}, or
    {'names', 'each', 'between', 'otherwise'}: `each` is written for every name, which replaces `@`.
    With 'first', only the first name that is not none is used.
    In a warehouse function the names are parameters, so there DuckDB joins the pieces.
#}
{% macro spliced_select(pieces) -%}
    {%- set written, deferred = [], [] -%}
    {%- for piece in pieces -%}
        {%- if piece is string -%}
            {%- do written.append(piece) -%}
        {%- elif 'relation' in piece and popsmith.is_parameter(piece.relation) -%}
            {%- do deferred.append(popsmith.literal(written | join ~ "query_table('")) -%}
            {%- do deferred.append("replace(" ~ popsmith.literal(piece.relation) ~ ", '''', '''''')") -%}
            {%- do written.clear() %}{% do written.append("')") -%}
        {%- elif 'relation' in piece -%}
            {%- do written.append(piece.relation | string) -%}
        {%- else -%}
            {%- set names = piece.names if piece.names is mapping else popsmith.as_list(piece.names) -%}
            {%- set each, between = piece.each or '@', piece.between or ', ' -%}
            {%- if names is mapping or names | select('mapping') | list -%}
                {%- do deferred.append(popsmith.literal(written | join)) %}{% do written.clear() -%}
                {%- set listed = popsmith.literal(names) ~ '::varchar[]' -%}
                {%- do deferred.append(
                    'coalesce(list_aggregate(list_transform('
                    ~ ("[list_aggregate(" ~ listed ~ ", 'any_value')]" if piece.first else listed) ~ ', '
                    ~ 'lambda popsmith_name: replace(' ~ popsmith.literal(each) ~ ", '@', "
                    ~ "'\"' || replace(popsmith_name, '\"', '\"\"') || '\"')), "
                    ~ "'string_agg', " ~ popsmith.literal(between) ~ '), '
                    ~ popsmith.literal(piece.otherwise or '') ~ ')'
                ) -%}
            {%- else -%}
                {%- for name in (names | reject('none') | list)[:1 if piece.first else none] -%}
                    {%- do written.append('' if loop.first else between) -%}
                    {%- do written.append(each.replace('@', popsmith.identifier(name))) -%}
                {%- else -%}
                    {%- do written.append(piece.otherwise or '') -%}
                {%- endfor -%}
            {%- endif -%}
        {%- endif -%}
    {%- endfor -%}
    {%- if deferred -%}
        select * from query(concat({{ deferred | join(', ') }}, {{ popsmith.literal(written | join) }}))
    {%- else -%}
        {{ written | join }}
    {%- endif -%}
{%- endmacro %}
