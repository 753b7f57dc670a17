version: 2

macros:
  - name: column_text
    description: Internal. The parts of a `refuse` problem that name a column and its table, between
      `before` and `after`.
  - name: ensure_functions
    description: Internal. Installs the warehouse functions unless this version's are there.
  - name: function_list
    description: Internal. A row for each warehouse function.
  - name: function_signature
    description: Internal. A warehouse function's name and parameters, as `create macro` takes them.
  - name: is_parameter
    description: Internal. Whether an argument stands for a warehouse function's parameter, whose
      value only DuckDB will know.
  - name: refuse_bad_argument
    description: Internal. Checks an argument in SQL, so that warehouse functions do too.
  - name: spliced_select
    description: Internal. A select that has the caller's table or column names in it.
  - name: warehouse_functions
    description: 'Internal. The macros that are also installed as DuckDB table functions: the required
      arguments in order, then the optional ones with their defaults.'
