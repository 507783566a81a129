% `holds` says that each successor is a node, and that the walk from `from` first comes back after
% `steps` steps, if that is not 0.
predicate lacuna_returns_after(array [int] of var int: successor, var int: from, var int: steps,
                               var bool: holds) =
  let {
    set of int: Node = index_set(successor);
    % A successor that is no node is taken for the nearest, so that the walk always exists.
    array [Node] of var Node: next = array1d(Node, [max(min(Node), min(max(Node), s)) | s in successor]);
    array [1..card(Node)] of var Node: walk;
  } in
  walk[1] = next[from] /\
  forall (k in 2..card(Node)) (walk[k] = next[walk[k - 1]]) /\
  (holds <-> forall (s in successor) (s in Node) /\
             forall (k in index_set(walk)) (k <= steps -> (k = steps <-> walk[k] = from)));

predicate fzn_subcircuit_reif(array [int] of var int: successor, var bool: holds) =
  if length(successor) = 0 then holds
  else
    let {
      set of int: Node = index_set(successor);
      var Node: first = min([i + (max(Node) - i) * (successor[i] = i) | i in Node]);
      var int: visited = sum (i in Node) (successor[i] != i);
    } in lacuna_returns_after(successor, first, visited, holds)
  endif;
