% Six nurses cover a ward's day and night shifts for two weeks. The cost counts shifts that are short of
% staff, weekends that are split, and wishes for a day off that are refused.
include "globals.mzn";

enum SHIFT = {Off, Day, Night};
set of int: NURSE = 1..6;
set of int: DAY = 1..14;   % Day 1 is a Monday.
array [SHIFT] of int: wanted = [0, 2, 1];
array [NURSE] of set of DAY: wishes = [{6, 7}, {1, 2, 13}, {6, 13, 14}, {3, 4, 7}, {6, 7, 10}, {6, 7, 13, 14}];

array [NURSE, DAY] of var SHIFT: shift;

constraint :: "rest after a night" forall (n in NURSE, d in 2..14) (shift[n, d - 1] = Night -> shift[n, d] != Day);
constraint :: "at most four days running" forall (n in NURSE, d in 1..10) (exists (e in d..d + 4) (shift[n, e] = Off));
constraint :: "no single shift" forall (n in NURSE, d in 2..13) (
  shift[n, d] != Off -> shift[n, d - 1] != Off \/ shift[n, d + 1] != Off);
constraint :: "contracts" forall (n in NURSE) (count(shift[n, ..], Off) = 7 /\ count(shift[n, ..], Night) <= 3);

var int: cost =
  sum (d in DAY, s in SHIFT where s != Off) (10 * max(0, wanted[s] - count(shift[.., d], s))) +
  sum (n in NURSE, d in {6, 13}) (3 * (shift[n, d] = Off xor shift[n, d + 1] = Off)) +
  sum (n in NURSE, d in wishes[n]) (shift[n, d] != Off);
solve minimize cost;

output ["cost = \(cost)\n"] ++
  [[".", "D", "N"][fix(shift[n, d])] ++ if d = 14 then "\n" else " " endif | n in NURSE, d in DAY];
