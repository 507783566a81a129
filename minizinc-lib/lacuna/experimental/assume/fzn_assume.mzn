predicate fzn_assume(array [int] of var bool: assumed :: promise_ctx_monotone);
