% The value under an optional start, which matters only if the start occurs. Use this, never `deopt`:
% that is undefined on a start that is `<>` at compile time, and makes the constraint around it false.
function var int: lacuna_value(var opt int: start) =
  if is_fixed(start) then
    if occurs(fix(start)) then deopt(fix(start)) else 0 endif
  else deopt(start) endif;

% These two count from 1.
function array [int] of var int: lacuna_values(array [int] of var opt int: start) =
  [lacuna_value(s) | s in start];

function array [int] of var bool: lacuna_presences(array [int] of var opt int: start) =
  [occurs(s) | s in start];
