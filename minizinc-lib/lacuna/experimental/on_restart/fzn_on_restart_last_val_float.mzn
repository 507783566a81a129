predicate fzn_on_restart_last_val_float(var float: source, var float: target);
