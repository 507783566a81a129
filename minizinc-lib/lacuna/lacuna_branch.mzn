% The number of the first condition that holds, from 1 on. The last always does.
function var int: lacuna_branch(array [int] of var bool: conditions) :: promise_total =
  let { array [int] of var bool: tests = array1d(conditions) } in
  1 + sum (last in 1..length(tests) - 1) (bool2int(not exists (i in 1..last) (tests[i])));

% An entry of an array that counts from 1. MiniZinc 2.6 cannot look one up if some have no bounds.
function var float: lacuna_entry(array [int] of var float: entries, var int: place) :: promise_total =
  if is_fixed(place) then entries[fix(place)]
  elseif forall (entry in entries) (has_bounds(entry)) then entries[place]
  else let { var float: entry; constraint array_var_float_element(place, entries, entry) } in entry
  endif;

% `result` is `value` if `is_present`, and is otherwise of no interest.
predicate lacuna_float_optional(var bool: is_present, var float: value, var float: result);

% `result` is the entry of `branches` whose condition is the first to hold.
predicate lacuna_optional_branch(
  array [int] of var bool: conditions, array [int] of var opt float: branches, var opt float: result
) =
  let {
    set of int: PLACE = index_set(branches);
    array [PLACE] of bool: is_absent =
      array1d(PLACE, [is_fixed(absent(branches[i])) /\ fix(absent(branches[i])) | i in PLACE]);
    var int: branch = lacuna_branch(conditions);
    var bool: is_present = [not is_absent[i] /\ occurs(branches[i]) | i in PLACE][branch];
    array [int] of var float: values = [if is_absent[i] then 0.0 else deopt(branches[i]) endif | i in PLACE];
  } in
  occurs(result) = is_present /\ lacuna_float_optional(is_present, lacuna_entry(values, branch), deopt(result));
