% Staff who each take one post that they are trained for. There is no solution: 49 of them are
% trained only for even posts, and those have 48 places.
include "globals.mzn";
include "../../plants/data/draw.mzn";
int: n = 80;
int: m = 16;
int: fewest = 2;
int: most = 6;
array [1..n] of set of 1..m: trained =
  [{p | p in 1..m where (p mod 2 = 0 \/ (37 * s) mod n >= 49) /\ draw(23, s * m + p, 1, 5) > 1} | s in 1..n];
