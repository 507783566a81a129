include "fzn_calendar.mzn";

/** @group globals.scheduling
  Ties each instant's \a real time to its \a virtual time, which counts only the moments at which
  its \a machine is available. A start is an available moment, and an end (\a is_end) follows one.
  \a unavailable is indexed by machine.
*/
predicate calendar(array [int] of var int: machine, array [int] of var int: virtual,
                   array [int] of var int: real, array [int] of bool: is_end,
                   array [int] of set of int: unavailable) =
  calendar(machine, virtual, real, is_end, [m | m in index_set(unavailable)], unavailable);

/** @group globals.scheduling
  The same, for machines with any distinct ids: \a unavailable lists them in the order of \a id.
*/
predicate calendar(array [int] of var int: machine, array [int] of var int: virtual,
                   array [int] of var int: real, array [int] of bool: is_end,
                   array [int] of int: id, array [int] of set of int: unavailable) =
  assert(length(virtual) = length(machine), "calendar: virtual and machine differ in length",
  assert(length(real) = length(machine), "calendar: real and machine differ in length",
  assert(length(is_end) = length(machine), "calendar: is_end and machine differ in length",
  assert(length(unavailable) = length(id), "calendar: unavailable and id differ in length",
  assert(card({m | m in id}) = length(id), "calendar: id repeats a machine",
    fzn_calendar(array1d(machine), array1d(virtual), array1d(real), array1d(is_end), array1d(id),
                 [length(set_to_ranges(closed)) div 2 | closed in unavailable],
                 [edge | closed in unavailable, edge in set_to_ranges(closed)]))))));
