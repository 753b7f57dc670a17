version: 2

macros:
  - name: weighted_quantiles
    description: For each `prob`, the smallest `value` whose cumulative share of the weight reaches it.
    arguments:
      - name: relation
        description: A relation, or the name of a CTE.
      - name: column
        description: The numeric column. NULL and NaN are left out.
      - name: probs
        description: Probabilities from 0 to 1.
      - name: weight
        description: The column of weights. Default 1.
      - name: by
        description: Columns whose groups are treated separately.
  - name: weighted_mean
    description: The weighted `mean`.
    arguments:
      - name: relation
        description: A relation, or the name of a CTE.
      - name: column
        description: The numeric column. NULL and NaN are left out.
      - name: weight
        description: The column of weights. Default 1.
      - name: by
        description: Columns whose groups are treated separately.
  - name: weighted_variance
    description: The weighted `variance`, which divides by the sum of the weights less 1.
    arguments:
      - name: relation
        description: A relation, or the name of a CTE.
      - name: column
        description: The numeric column. NULL and NaN are left out.
      - name: weight
        description: The column of weights. Default 1.
      - name: by
        description: Columns whose groups are treated separately.
  - name: weighted_covariance
    description: The weighted `covariance` over rows that have both values.
    arguments:
      - name: relation
        description: A relation, or the name of a CTE.
      - name: column_x
        description: The first column.
      - name: column_y
        description: The second column.
      - name: weight
        description: The column of weights. Default 1.
      - name: by
        description: Columns whose groups are treated separately.
  - name: weighted_correlation
    description: The weighted `correlation`.
    arguments:
      - name: relation
        description: A relation, or the name of a CTE.
      - name: column_x
        description: The first column.
      - name: column_y
        description: The second column.
      - name: weight
        description: The column of weights. Default 1.
      - name: by
        description: Columns whose groups are treated separately.
      - name: complete
        description: Whether the variances come only from rows that have both values.
  - name: covariance_matrix
    description: The `covariance` of every `column_x` and `column_y`.
    arguments:
      - name: relation
        description: A relation, or the name of a CTE.
      - name: columns
        description: The columns.
      - name: weight
        description: The column of weights. Default 1.
      - name: by
        description: Columns whose groups are treated separately.
  - name: correlation_matrix
    description: The `correlation` of every `column_x` and `column_y`.
    arguments:
      - name: relation
        description: A relation, or the name of a CTE.
      - name: columns
        description: The columns.
      - name: weight
        description: The column of weights. Default 1.
      - name: by
        description: Columns whose groups are treated separately.
      - name: complete
        description: Whether the variances come only from rows that have both values.
  - name: contingency_coefficient
    description: Pearson's `contingency` coefficient of two categorical columns.
    arguments:
      - name: relation
        description: A relation, or the name of a CTE.
      - name: column_x
        description: The first column.
      - name: column_y
        description: The second column.
      - name: weight
        description: The column of weights. Default 1.
      - name: by
        description: Columns whose groups are treated separately.
  - name: contingency_matrix
    description: The `contingency` coefficient of every `column_x` and `column_y`.
    arguments:
      - name: relation
        description: A relation, or the name of a CTE.
      - name: columns
        description: The columns.
      - name: weight
        description: The column of weights. Default 1.
      - name: by
        description: Columns whose groups are treated separately.
  - name: weighted_crosstab
    description: The weighted `count` of every combination of categories, empty ones included.
    arguments:
      - name: relation
        description: A relation, or the name of a CTE.
      - name: columns
        description: The columns.
      - name: weight
        description: The column of weights. Default 1.
      - name: by
        description: Columns whose groups are treated separately.
      - name: missing
        description: "`drop` leaves out cells with a NULL, `ifany` keeps NULL where a column has it,
          `always` adds it to every column."
  - name: expected_and_realised
    description: Each combination's `expected` count from the survey, and `realised` count in the
      population.
    arguments:
      - name: original
        description: The original table. A relation, or the name of a CTE.
      - name: synthetic
        description: The synthetic table. A relation, or the name of a CTE.
      - name: columns
        description: The columns.
      - name: weight
        description: The original's column of weights. Default 1.
      - name: by
        description: Columns whose groups are treated separately.
      - name: missing
        description: "`drop` leaves out cells with a NULL, `ifany` keeps NULL where a column has it,
          `always` adds it to every column."
      - name: synthetic_weight
        description: The synthetic table's column of weights. Default 1.
  - name: weighted_cdf
    description: The share of the weight, `cdf`, at or below each `value`.
    arguments:
      - name: relation
        description: A relation, or the name of a CTE.
      - name: column
        description: The numeric column. NULL and NaN are left out.
      - name: weight
        description: The column of weights. Default 1.
      - name: by
        description: Columns whose groups are treated separately.
      - name: points
        description: A number of evenly spaced values to use, instead of every distinct one.
  - name: boxplot_statistics
    description: Whiskers, quartiles, weighted counts and outliers.
    arguments:
      - name: relation
        description: A relation, or the name of a CTE.
      - name: column
        description: The numeric column. NULL and NaN are left out.
      - name: weight
        description: The column of weights. Default 1.
      - name: by
        description: Columns whose groups are treated separately.
      - name: coef
        description: The whiskers' reach, in interquartile ranges. With 0 they reach the extremes.
      - name: zeros
        description: Whether 0 is set apart, for a variable that is often exactly 0.
  - name: weighted_gini
    description: The `gini` coefficient, as a fraction.
    arguments:
      - name: relation
        description: A relation, or the name of a CTE.
      - name: column
        description: The numeric column. NULL and NaN are left out.
      - name: weight
        description: The column of weights. Default 1.
      - name: by
        description: Columns whose groups are treated separately.
  - name: kish_factor
    description: The number of rows `n`, the `kish_factor` and the `effective_sample_size`.
    arguments:
      - name: relation
        description: A relation, or the name of a CTE.
      - name: weight
        description: The column of weights. Default 1.
      - name: by
        description: Columns whose groups are treated separately.
  - name: quantile_breaks
    description: Break points for `categorise`, as rows of `position` and `value`.
    arguments:
      - name: relation
        description: A relation, or the name of a CTE.
      - name: column
        description: The numeric column. NULL and NaN are left out.
      - name: weight
        description: The column of weights. Default 1.
      - name: by
        description: Columns whose groups are treated separately.
      - name: zeros
        description: Whether 0 is set apart, for a variable that is often exactly 0.
      - name: equidistant
        description: Deciles if true; otherwise finer steps in the tails.
      - name: probs
        description: Probabilities to use instead; with `zeros`, for the positive values.
      - name: lower
        description: Replaces the minimum.
      - name: upper
        description: Replaces the maximum.
      - name: mean_by
        description: A column, such as a household id, within which values and weights are averaged
          first.
  - name: categorise
    description: Every column, with the interval that holds the value as `category` and
      `category_number`.
    arguments:
      - name: relation
        description: A relation, or the name of a CTE.
      - name: column
        description: The numeric column. NULL and NaN are left out.
      - name: breaks
        description: A list of numbers, or a relation or CTE with `value` and the `by` columns.
      - name: by
        description: Columns whose groups are treated separately.
      - name: zeros
        description: Whether 0 is set apart, for a variable that is often exactly 0.
      - name: right_closed
        description: Without `zeros`, whether intervals hold their upper end instead of their lower.
  - name: utility
    description: Compares two tables' columns, rows, households and missing values.
    arguments:
      - name: original
        description: The original table. A relation, or the name of a CTE.
      - name: synthetic
        description: The synthetic table. A relation, or the name of a CTE.
      - name: household_id
        description: The column that identifies a household.
      - name: by
        description: Columns whose groups are treated separately.
  - name: utility_categories
    description: Compares a variable's number of categories in two tables.
    arguments:
      - name: original
        description: The original table. A relation, or the name of a CTE.
      - name: synthetic
        description: The synthetic table. A relation, or the name of a CTE.
      - name: column
        description: The categorical column.
      - name: synthetic_column
        description: Its name in the synthetic table, if that differs.
      - name: by
        description: Columns whose groups are treated separately.
  - name: utility_indicator
    description: The relative difference of an indicator that two tables hold once per group.
    arguments:
      - name: original
        description: The original table. A relation, or the name of a CTE.
      - name: synthetic
        description: The synthetic table. A relation, or the name of a CTE.
      - name: column
        description: The indicator's column.
      - name: by
        description: Columns whose groups are treated separately.
  - name: estimate_categories
    description: The `count` and `share` of each `category` of each `variable`.
    arguments:
      - name: relation
        description: A relation, or the name of a CTE.
      - name: columns
        description: The columns.
      - name: weight
        description: The column of weights. Default 1, or `real_weight` with `weights`.
      - name: by
        description: Columns whose groups are treated separately.
      - name: weights
        description: Weights by zone, with `source_household_id` and the `by` columns, such as
          `reweighted_weights`.
      - name: household_id
        description: The column that identifies a household.
      - name: replicates
        description: '`reweighted_replicates`, in place of `weights`. Adds standard errors and 90% intervals.'
  - name: estimate_continuous
    description: The count, minimum, quartiles, mean, maximum and Gini coefficient of each `variable`.
    arguments:
      - name: relation
        description: A relation, or the name of a CTE.
      - name: columns
        description: The columns.
      - name: weight
        description: The column of weights. Default 1, or `real_weight` with `weights`.
      - name: by
        description: Columns whose groups are treated separately.
      - name: weights
        description: Weights by zone, with `source_household_id` and the `by` columns, such as
          `reweighted_weights`.
      - name: household_id
        description: The column that identifies a household.
      - name: replicates
        description: '`reweighted_replicates`, in place of `weights`. Adds standard errors and 90% intervals.'
  - name: category_intervals
    description: The result of `estimate_categories`, with standard errors and 90% intervals.
    arguments:
      - name: relation
        description: The survey's households or persons.
      - name: columns
        description: The columns.
      - name: replicates
        description: The mart `reweighted_replicates`.
      - name: household_id
        description: The column that identifies a household.
      - name: by
        description: The geography levels whose zones are treated separately.
  - name: continuous_intervals
    description: The result of `estimate_continuous`, with standard errors and 90% intervals.
    arguments:
      - name: relation
        description: The survey's households or persons.
      - name: columns
        description: The columns.
      - name: replicates
        description: The mart `reweighted_replicates`.
      - name: household_id
        description: The column that identifies a household.
      - name: by
        description: The geography levels whose zones are treated separately.
  - name: install_functions
    description: Stores the statistics and fit measures in the database as DuckDB table macros.
    arguments:
      - name: schema
        description: Where to put them. Default, the marts' schema.
