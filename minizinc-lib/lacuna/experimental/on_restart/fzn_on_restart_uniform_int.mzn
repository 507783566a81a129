predicate fzn_on_restart_uniform_int(int: least, int: most, var int: target);
