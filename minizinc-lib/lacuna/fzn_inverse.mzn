predicate lacuna_inverse(int: first_forth, array [int] of var int: forth,
                         int: first_back, array [int] of var int: back);

predicate fzn_inverse(array [int] of var int: forth, array [int] of var int: back) =
  if length(forth) != length(back) then false
  elseif length(forth) = 0 then true
  else lacuna_inverse(min(index_set(forth)), array1d(forth), min(index_set(back)), array1d(back))
  endif;
