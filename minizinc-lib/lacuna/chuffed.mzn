% Chuffed's search annotations, so that a model written for it compiles. Lacuna follows them all.

annotation priority_search(array [int] of var int: delegates, array [int] of ann: searches,
                           ann: variable_choice, ann: exploration);

annotation random_order;
annotation smallest_largest;
annotation largest_smallest;

annotation assume(array [int] of var bool: assumed);
