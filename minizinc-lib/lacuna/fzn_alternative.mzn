predicate lacuna_alternative(var bool: span_present, var int: span_start, var int: span_duration,
                             array [int] of var bool: present, array [int] of var int: start,
                             array [int] of var int: duration);

predicate fzn_alternative(var opt int: span_start, var int: span_duration,
                          array [int] of var opt int: start, array [int] of var int: duration) =
  lacuna_alternative(occurs(span_start), deopt(span_start), span_duration,
                     [occurs(s) | s in start], [deopt(s) | s in start], array1d(duration));
