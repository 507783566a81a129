% Staffing, with a variable for the number at each post.
include "data/posts.mzn";
array [1..n] of var 1..m: post;
array [1..m] of var fewest..most: staffed;
constraint forall (s in 1..n) (post[s] in trained[s]);
constraint global_cardinality_closed(post, [p | p in 1..m], staffed);
solve satisfy;
