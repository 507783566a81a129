% Gecode's search annotations, so that a model written for it compiles.

% Lacuna follows these, and takes `afc_size_max` for `dom_w_deg`.
annotation random;
annotation afc_size_max;
annotation relax_and_reconstruct(array [int] of var int: terms, int: percent, array [int] of int: first);

% It ignores each of these, with a warning.
annotation afc_min;
annotation afc_max;
annotation afc_size_min;
annotation action_min;
annotation action_max;
annotation action_size_min;
annotation action_size_max;
annotation int_assign(array [int] of var int: terms, ann: value_choice);
annotation int_default_search(ann: variable_choice, ann: value_choice);
annotation bool_default_search(ann: variable_choice, ann: value_choice);
annotation set_default_search(ann: variable_choice, ann: value_choice);
annotation float_default_search(ann: variable_choice, ann: value_choice);
