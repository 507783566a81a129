predicate fzn_on_restart_uniform_float(float: least, float: most, var float: target);
