% The orders that pay most, with no times.
include "data/orders.mzn";
array [1..n] of var 0..1: accepted;
var 0..minutes: busy;
var 0..sum(price): income;
constraint knapsack(length, price, accepted, busy, income);
solve maximize income;
