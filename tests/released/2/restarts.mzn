include "experimental/on_restart.mzn";
var 0..20: x;
var bool: b;
predicate step() =
  if status() = START then x = 0 /\ b
  else x = sol(x) + last_val(x) + 1 /\ b = (sol(b) /\ last_val(b)) /\ (x > 5 -> complete()) /\
       x / 2 > min(sol(x / 2), last_val(x / 2)) /\ x >= uniform_on_restart(0, 1) * uniform_on_restart(0.0, 1.0)
  endif;
solve :: on_restart("step") maximize x;
