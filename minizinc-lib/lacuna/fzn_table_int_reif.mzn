% Unlike MiniZinc's own decomposition, this takes any number of columns, with any index set.
predicate fzn_table_int_reif(array [int] of var int: terms, array [int, int] of int: rows,
                             var bool: holds) =
  holds <-> exists (row in index_set_1of2(rows)) (
    forall (column in index_set(terms)) (terms[column] = rows[row, column]));
