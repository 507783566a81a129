predicate fzn_table_bool_reif(array [int] of var bool: terms, array [int, int] of bool: rows,
                              var bool: holds) =
  holds <-> exists (row in index_set_1of2(rows)) (
    forall (column in index_set(terms)) (terms[column] = rows[row, column]));
