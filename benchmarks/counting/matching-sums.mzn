% Staffing, by two sums for each post.
include "data/posts.mzn";
array [1..n] of var 1..m: post;
constraint forall (s in 1..n, p in 1..m diff trained[s]) (post[s] != p);
constraint forall (p in 1..m) (count (s in 1..n) (post[s] = p) >= fewest);
constraint forall (p in 1..m) (sum (s in 1..n) (post[s] != p) >= n - most);
solve satisfy;
