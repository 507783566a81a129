% The four constraints in plain MiniZinc. None grows with the horizon, and all can be reified.
% Arrays count from 1.

% Machine m has periods[m] closed periods. `edges` lists the first and last moment of each in turn.
% The working moment lies in one of the open stretches around them, each of which has its own shift.
predicate lacuna_plain_calendar(array [int] of var int: machine, array [int] of var int: virtual,
                                array [int] of var int: real, array [int] of bool: is_end,
                                array [int] of int: id, array [int] of int: periods,
                                array [int] of int: edges) =
  forall (i in index_set(machine)) (machine[i] in {m | m in id}) /\
  forall (m in index_set(id)) (
    let {
      int: skipped = 2 * sum (k in 1..m - 1) (periods[k]);
      array [int] of int: first = [edges[skipped + 2 * p - 1] | p in 1..periods[m]];
      array [int] of int: last = [edges[skipped + 2 * p] | p in 1..periods[m]];
      array [int] of int: shift = [sum (q in 1..p) (last[q] - first[q] + 1) | p in 0..periods[m]];
    } in forall (i in index_set(machine) where id[m] in dom(machine[i])) (
      machine[i] != id[m] \/ exists (p in 0..periods[m]) (
        virtual[i] + shift[p + 1] = real[i] /\
        if p > 0 then real[i] - is_end[i] > last[p] else true endif /\
        if p < periods[m] then real[i] - is_end[i] < first[p + 1] else true endif)));

% The running trails change only where a task begins or ends.
predicate lacuna_plain_track(int: n_trails, array [int] of int: trail,
                             array [int] of var int: origin, array [int] of var int: end) =
  forall (i in index_set(trail)) (origin[i] <= end[i]) /\
  forall (moment in origin ++ end) (
    let {
      array [int] of var bool: runs = [origin[i] <= moment /\ moment < end[i] | i in index_set(trail)];
      array [int] of var bool: is_used =
        [exists (i in index_set(trail) where trail[i] = name) (runs[i]) | name in {t | t in trail}];
    } in exists(runs) -> sum(is_used) = n_trails);

% The work that falls in the window which begins at `from`.
function var int: lacuna_work_in(var int: from, int: size, array [int] of var int: origin,
                                 array [int] of var int: duration) =
  sum (i in index_set(origin)) (
    max(0, min([size, duration[i], origin[i] + duration[i] - from, from + size - origin[i]])));

% The load peaks only where the window begins with a task, or ends with one.
predicate lacuna_plain_sliding_time_window(int: size, var int: limit, array [int] of var int: origin,
                                           array [int] of var int: duration) =
  limit >= 0 /\ forall (i in index_set(origin)) (
    duration[i] >= 0 /\
    lacuna_work_in(origin[i], size, origin, duration) <= limit /\
    lacuna_work_in(origin[i] + duration[i] - size, size, origin, duration) <= limit);

% Only an interval that holds a task can be too full.
predicate lacuna_plain_interval_and_sum(int: size, array [int] of var int: origin,
                                        array [int] of var int: height, var int: limit) =
  let { array [int] of var int: interval = [moment div size | moment in origin] } in
  limit >= 0 /\ forall (i in index_set(origin)) (
    origin[i] >= 0 /\ height[i] >= 0 /\
    height[i] + sum (j in 1..i - 1) (height[j] * (interval[j] = interval[i])) <= limit);
