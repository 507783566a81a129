% Staffing, by a Boolean for each person and post.
include "data/posts.mzn";
array [1..n, 1..m] of var 0..1: takes;
constraint forall (s in 1..n, p in 1..m where not (p in trained[s])) (takes[s, p] = 0);
constraint forall (p in 1..m) (sum(takes[.., p]) in fewest..most);
constraint forall (s in 1..n) (sum(takes[s, ..]) = 1);
solve satisfy;
