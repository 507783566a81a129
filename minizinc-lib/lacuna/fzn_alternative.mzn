include "lacuna_optional.mzn";

predicate lacuna_alternative(var bool: span_present, var int: span_start, var int: span_duration,
                             array [int] of var bool: present, array [int] of var int: start,
                             array [int] of var int: duration);

predicate fzn_alternative(var opt int: span_start, var int: span_duration,
                          array [int] of var opt int: start, array [int] of var int: duration) =
  lacuna_alternative(occurs(span_start), lacuna_value(span_start), span_duration,
                     lacuna_presences(start), lacuna_values(start), array1d(duration));
