% The constraints for the parts of a plant, in plain MiniZinc. None grows with the horizon. Arrays count from 1.

% Where each task is after at least `steps` steps along `next`.
function array [int] of var int: lacuna_follow(array [int] of var int: next, int: steps) =
  if steps <= 1 then next else lacuna_follow([next[later] | later in next], (steps + 1) div 2) endif;

% `next` makes one path of the present tasks, and each step of it leaves room for its set-up.
predicate lacuna_plain_named_sequence(array [int] of var bool: present, array [int] of var int: start,
                                      array [int] of var int: duration, array [int, int] of int: setup,
                                      array [int] of var int: next) =
  let { set of int: TASK = index_set(start) } in
  sum (a in TASK) (present[a] /\ next[a] = a) <= 1 /\
  forall (a in TASK) (
    duration[a] >= 0 /\ next[a] in TASK /\ sum (b in TASK where b != a) (next[b] = a) <= 1 /\
    forall (b in TASK where b != a) (
      next[a] = b -> present[a] /\ present[b] /\ start[a] + duration[a] + setup[a, b] <= start[b])) /\
  % Only empty tasks could close a cycle.
  if lacuna_may_tie(duration) then
    let { array [int] of var int: within = [max(1, min(length(start), later)) | later in next] } in
    forall (last in lacuna_follow(within, length(start))) (within[last] = last)
  else true endif;

% Whether two tasks may be empty. If they are, and share their moment, their times do not tell their order.
test lacuna_may_tie(array [int] of var int: duration) = sum (d in duration) (lb(d) <= 0) > 1;

% The times give the order, as at most one task is empty.
predicate lacuna_plain_timed_sequence(array [int] of var bool: present, array [int] of var int: start,
                                      array [int] of var int: duration, array [int, int] of int: setup) =
  let {
    set of int: TASK = index_set(start);
    array [int] of var int: rank =
      [sum (a in TASK where a != b) (present[a] /\ start[a] + duration[a] <= start[b]) | b in TASK];
  } in
  forall (d in duration) (d >= 0) /\
  forall (a, b in TASK where a != b) (present[a] /\ present[b] ->
    (start[a] + duration[a] <= start[b] \/ start[b] + duration[b] <= start[a]) /\
    (rank[b] = rank[a] + 1 -> start[a] + duration[a] + setup[a, b] <= start[b]));

% `setups` is a square table on the families, row by row. `next` is empty, or counts the tasks from `first`.
predicate lacuna_plain_setup_sequence(array [int] of var bool: present, array [int] of var int: start,
                                      array [int] of var int: duration, array [int] of int: family,
                                      array [int] of int: setups, int: first, array [int] of var int: next) =
  let {
    set of int: TASK = index_set(start);
    array [int, int] of int: setup = array2d(TASK, TASK, [setups[(a - 1) * max(family) + b] | a, b in family]);
  } in
  if length(next) > 0 then
    lacuna_plain_named_sequence(present, start, duration, setup, [later - first + 1 | later in next])
  elseif lacuna_may_tie(duration) then
    let { array [TASK] of var TASK: order } in lacuna_plain_named_sequence(present, start, duration, setup, order)
  else
    lacuna_plain_timed_sequence(present, start, duration, setup)
  endif;

% The level changes only at an event.
predicate lacuna_plain_reservoir(array [int] of var bool: present, array [int] of var int: time,
                                 array [int] of var int: change, int: initial, int: least, int: most) =
  least <= initial /\ initial <= most /\
  forall (now in time) (
    let { var int: level = initial + sum (e in index_set(time)) (change[e] * (present[e] /\ time[e] <= now)) } in
    least <= level /\ level <= most);

predicate lacuna_plain_batches(array [int] of var bool: present, array [int] of var int: start,
                               array [int] of var int: duration, array [int] of int: family,
                               array [int] of int: size, int: capacity) =
  let {
    set of int: TASK = index_set(start);
    array [int] of var bool: runs = [present[t] /\ duration[t] > 0 | t in TASK];
  } in
  forall (t in TASK) (
    duration[t] >= 0 /\
    sum (other in 1..t where family[other] = family[t]) (size[other] * (runs[other] /\ start[other] = start[t])) <= capacity /\
    forall (other in 1..t - 1) (
      not runs[t] \/ not runs[other] \/
      start[t] >= start[other] + duration[other] \/ start[other] >= start[t] + duration[t] \/
      (family[other] = family[t] /\ start[other] = start[t] /\ duration[other] = duration[t])));

% The closed moments that some work meets. It meets a later period if it is more than the open moments before that.
function var int: lacuna_pauses(var int: start, var int: work, set of int: closed) =
  let {
    array [int] of int: edges = set_to_ranges(closed);
    set of int: PERIOD = 1..length(edges) div 2;
    array [int] of int: size = [edges[2 * p] - edges[2 * p - 1] + 1 | p in PERIOD];
    var int: virtual_end = start + work - sum (p in PERIOD) (size[p] * (edges[2 * p] < start));
  } in
  sum (p in PERIOD) (
    size[p] * (start < edges[2 * p - 1] /\ virtual_end > edges[2 * p - 1] - sum (q in 1..p - 1) (size[q])));

function var int: lacuna_plain_end_after_work(var int: machine, var int: start, var int: work,
                                              array [int] of set of int: unavailable) =
  let {
    set of int: MACHINE = index_set(unavailable);
    constraint work >= 0 /\ machine in MACHINE;
    constraint forall (m in MACHINE) (machine != m \/ not (start in unavailable[m]));
  } in
  start + work + sum (m in MACHINE) ((machine = m) * lacuna_pauses(start, work, unavailable[m]));
