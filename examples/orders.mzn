% Orders on one press, each with a deadline and a weight on its end. `orders.py` gives the data.
include "disjunctive.mzn";

enum ORDER;
array [ORDER] of int: hours;
array [ORDER] of int: deadline;
array [ORDER] of float: weight;

array [ORDER] of var 0..sum(hours): start;

constraint :: "one press" disjunctive(start, hours);
constraint :: "deadlines" forall (o in ORDER) (start[o] + hours[o] <= deadline[o]);

solve minimize sum (o in ORDER) (weight[o] * (start[o] + hours[o]));
