predicate float_set_in(var float: x, set of float: s) = float_dom(x, set_to_ranges(s));

% The compiler calls this for a domain that has an infinite end.
predicate mzn_set_in_internal(var float: x, set of float: s) = float_dom(x, set_to_ranges(s));
