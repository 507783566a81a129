predicate fzn_on_restart_sol_bool(var bool: source, var bool: target);
