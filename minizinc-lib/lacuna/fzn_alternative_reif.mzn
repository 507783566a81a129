include "fzn_span_reif.mzn";

predicate fzn_alternative_reif(var opt int: span_start, var int: span_duration,
                               array [int] of var opt int: start, array [int] of var int: duration,
                               var bool: holds) =
  holds <-> (sum (s in start) (occurs(s)) <= 1 /\
             lacuna_plain_span(span_start, span_duration, start, duration));
