include "lacuna_optional.mzn";

% Unlike MiniZinc's own decomposition, this also holds for an absent span with no child present.
predicate lacuna_plain_span(var opt int: span_start, var int: span_duration,
                            array [int] of var opt int: start, array [int] of var int: duration) =
  let {
    var int: first = lacuna_value(span_start);
    var int: last = first + span_duration;
    array [int] of var bool: present = lacuna_presences(start);
    array [int] of var int: from = lacuna_values(start);
    array [int] of var int: to = [from[i] + array1d(duration)[i] | i in index_set(from)];
  } in
  (absent(span_start) /\ span_duration = 0 /\ not exists(present)) \/
  (occurs(span_start) /\
   forall (i in index_set(from)) (present[i] -> first <= from[i] /\ to[i] <= last) /\
   exists (i in index_set(from)) (present[i] /\ from[i] = first) /\
   exists (i in index_set(from)) (present[i] /\ to[i] = last));

predicate fzn_span_reif(var opt int: span_start, var int: span_duration,
                        array [int] of var opt int: start, array [int] of var int: duration,
                        var bool: holds) =
  holds <-> lacuna_plain_span(span_start, span_duration, start, duration);
