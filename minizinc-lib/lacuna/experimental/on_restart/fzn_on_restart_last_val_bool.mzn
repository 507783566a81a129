predicate fzn_on_restart_last_val_bool(var bool: source, var bool: target);
