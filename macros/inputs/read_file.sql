{% macro read_file(
    path, encoding=none, separator=none, decimal=none, header_row=none, label_rows=none, footer_rows=none,
    missing=none, marks=none, text=none, sheet=none, object=none, labels=none, user_missing=none, catalog=none,
    where=none, check_totals=none, numbers=none, fill_down=none, member=none, codebook=none
) -%}
    {%- set options = {
        'encoding': encoding, 'separator': separator, 'decimal': decimal, 'header_row': header_row,
        'label_rows': label_rows, 'footer_rows': footer_rows, 'missing': missing, 'marks': marks, 'text': text,
        'sheet': sheet, 'object': object, 'labels': labels, 'user_missing': user_missing, 'catalog': catalog,
        'where': where, 'check_totals': check_totals, 'numbers': numbers, 'fill_down': fill_down, 'member': member,
        'codebook': codebook,
    } -%}
    {%- set location = popsmith.locate(path) -%}
    {%- if 'file' not in location -%}
        {%- do exceptions.raise_compiler_error('read_file: ' ~ path ~ " does not have a data file's extension.") -%}
    {%- endif -%}
    {%- set sql = popsmith.ask_python(
        'inputs.catalog:table_sql', {'name': path}, {path: dict(location, options=options)}
    ) -%}
    {{ return('select * from ' ~ sql if sql else popsmith.placeholder()) }}
{%- endmacro %}
