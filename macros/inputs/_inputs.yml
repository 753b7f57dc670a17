version: 2

macros:
  - name: read_file
    description: >
      A select of a CSV, TSV, Parquet, Excel, SPSS, Stata, SAS or R data file, or of an IPUMS
      extract, also in a zip or gzip. Options override the file's entry in the `files` setting.
    arguments:
      - {name: path, description: The file.}
      - {name: encoding, description: "The code page, such as cp1252, where the file is not Unicode."}
      - {name: separator, description: The character between cells.}
      - {name: decimal, description: "The decimal mark, `.` or `,`. The other one separates thousands."}
      - {name: header_row, description: "The line of the column names, from 1, or a list of lines."}
      - {name: label_rows, description: How many rows beneath the header describe the columns.}
      - {name: footer_rows, description: How many rows at the end are notes.}
      - {name: missing, description: "The cells that mean no value, in place of `NA` and `.`: a list, or lists by column."}
      - {name: marks, description: "The number that each mark stands for, as in `{'..C': 0}`."}
      - {name: text, description: Columns that stay text.}
      - {name: sheet, description: The sheet of a workbook.}
      - {name: object, description: The data frame of an R workspace.}
      - {name: labels, description: "`false` for codes in place of value labels, or the columns to label."}
      - {name: user_missing, description: "`keep` to read user-defined missing values as values."}
      - {name: catalog, description: "The file of a SAS table's value labels, relative to that table."}
      - {name: where, description: A condition that picks the rows to read.}
      - {name: check_totals, description: "`false` to accept a row that looks like a total of the others."}
      - {name: numbers, description: "Columns that are numbers, despite leading zeros or value labels."}
      - {name: fill_down, description: Columns in which an empty cell repeats the one above.}
      - {name: member, description: "The file to read in a zip, where there are several."}
      - {name: codebook, description: "The DDI codebook of a fixed-width file, relative to that file."}
