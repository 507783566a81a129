% One small problem for each global constraint on a part of a plant, stated with that constraint or pair by pair.
% The data are made from the size. The cost is the weighted tardiness.
include "batches.mzn";
include "disjunctive.mzn";
include "end_after_work.mzn";
include "reservoir.mzn";
include "setup_sequence.mzn";
enum PART = {Setups, Stock, Oven, Breaks};
PART: part;
bool: pairwise;
int: n;
int: horizon = 40 * n;
set of int: JOB = 1..n;
array [JOB] of int: family = [j * j mod 7 mod 3 + 1 | j in JOB];
array [JOB] of int: work = [if part = Oven then 10 + 4 * family[j] else 4 + j * j * j mod 13 endif | j in JOB];
array [JOB] of int: release = [j * j * 17 mod (3 * n) | j in JOB];
array [JOB] of int: due = [release[j] + work[j] + j * 29 mod (2 * n) | j in JOB];
array [JOB] of int: size = [1 + j * 5 mod 7 | j in JOB];
array [1..3, 1..3] of int: setup = [| 0, 5, 7 | 6, 0, 4 | 8, 5, 0 |];
array [JOB] of int: change = [if j mod 2 = 0 then -size[j] else size[j] + 1 endif | j in JOB];
set of int: closed = array_union([30 * k + 22..30 * k + 29 | k in 0..horizon div 30]);

array [JOB] of var 0..horizon: start;
array [JOB] of var 0..horizon: finish;
constraint forall (j in JOB) (start[j] >= release[j] /\ (part != Breaks -> finish[j] = start[j] + work[j]));
predicate apart(int: a, int: b) = finish[a] <= start[b] \/ finish[b] <= start[a];

constraint
  if part = Setups /\ pairwise then
    forall (a, b in JOB where a < b) (
      finish[a] + setup[family[a], family[b]] <= start[b] \/ finish[b] + setup[family[b], family[a]] <= start[a])
  elseif part = Setups then
    setup_sequence(start, work, family, setup)
  elseif part = Stock /\ pairwise then
    disjunctive(start, work) /\ forall (a in JOB where change[a] < 0) (2 + sum (b in JOB) (change[b] * (start[b] <= start[a])) >= 0)
  elseif part = Stock then
    disjunctive(start, work) /\ reservoir(start, change, 2, 0, 10 * n)
  elseif part = Oven /\ pairwise then
    forall (a, b in JOB where a < b) (apart(a, b) \/ (family[a] = family[b] /\ start[a] = start[b])) /\
    forall (a in JOB) (sum (b in JOB where family[a] = family[b]) (size[b] * (start[b] = start[a])) <= 12)
  elseif part = Oven then
    batches(start, work, family, size, 12)
  elseif pairwise then
    forall (j in JOB) (
      start[j] in 0..horizon diff closed /\
      finish[j] = [t + work[j] + 8 * ((t mod 30 + work[j] - 1) div 22) | t in 0..horizon][start[j] + 1]) /\
    forall (a, b in JOB where a < b) (apart(a, b))
  else
    forall (j in JOB) (finish[j] = end_after_work(1, start[j], work[j], [closed])) /\
    disjunctive(start, [finish[j] - start[j] | j in JOB])
  endif;
solve minimize sum (j in JOB) ((1 + j mod 4) * max(0, finish[j] - due[j]));
