include "fzn_end_after_work.mzn";

/** @group globals.scheduling
  The end of a task that does this much \a work from \a start on, and pauses while its \a machine is
  \a unavailable, which is indexed by machine. It is defined if \a start is an available moment and \a work
  is at least 0. With no work, it is \a start.
*/
function var int: end_after_work(var int: machine, var int: start, var int: work,
                                 array [int] of set of int: unavailable) =
  assert(length(unavailable) > 0, "end_after_work: unavailable must have a machine",
    if mzn_in_root_context(start) then fzn_end_after_work(machine, start, work, unavailable)
    else lacuna_plain_end_after_work(machine, start, work, unavailable) endif);
