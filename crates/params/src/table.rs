//! The table. Each line is a name, a type, a default, a range and a meaning.

use crate::Param;

table! {
    // The core
    VSIDS_DECAY: f64 = 0.95, 0.5..=1.0, "The factor by which a conflict fades the VSIDS scores of earlier ones";
    MINIMISE_DEPTH: u32 = 30, 0..=200, "How many reasons deep clause minimisation looks";
    TIER1_LBD: u32 = 2, 0..=100, "The highest LBD in the first tier of learned clauses";
    TIER2_LBD: u32 = 5, 0..=100, "The highest LBD in the second tier, whose clauses stay while they are used";
    TIER1_PATIENCE: u32 = 12, 0..=1000, "The reductions that a clause of the first tier may go unused";
    CLAUSE_DECAY: f64 = 0.999, 0.5..=1.0, "The factor by which a conflict fades the scores of learned clauses";
    REDUCE_FIRST: u64 = 2000, 10..=1_000_000_000, "The conflicts before the first deletion of learned clauses";
    REDUCE_STEP: u64 = 100, 0..=1_000_000, "How many more conflicts come before each further deletion";
    REDUCE_LONGEST: u64 = 12_000, 10..=1_000_000_000, "The most conflicts between two deletions, which keeps memory level";
    REDUCE_REST: u64 = 4, 0..=1000, "The work between two deletions, as a multiple of what one costs";
    REDUCE_SPARE_LITERALS: usize = 2000, 0..=1_000_000_000, "Literals are reclaimed once their number has doubled, and grown by this many";
    VIVIFY_LBD: u32 = 30, 0..=1000, "The highest LBD of a clause that is vivified";
    VIVIFY_BATCH: usize = 200, 1..=1_000_000, "How many clauses are vivified together, and may share decisions";
    VIVIFY_PROPAGATION: u64 = 200_000, 1..=1_000_000_000, "The work after which the propagation of one literal is given up";
    VIVIFY_REST: u64 = 1000, 1..=1_000_000_000, "The conflicts that the subsolver `vivify` waits for, once it has run out of clauses";
    VIVIFY_WEIGHT: f64 = 0.2, 0.001..=100.0, "Its basic share";

    // Costly rules
    COSTLY_PRUNING_WORTH: f64 = 30.0, 0.001..=1e6, "The work that a costly rule earns by a pruning";
    COSTLY_CONFLICT_WORTH: f64 = 3000.0, 0.001..=1e9, "The work that it earns by a conflict";
    COSTLY_IDLE_SHARE: f64 = 30.0, 2.0..=1e6, "Costly rules that find nothing take one part in this many of all work";
    COSTLY_MEMORY: f64 = 0.97, 0.0..=1.0, "How much of its past a costly rule's record keeps at each call";
    COSTLY_ROOT_BUDGET: u64 = 20_000_000, 0..=1_000_000_000_000, "The work that costly rules may do at the root, beyond their share";
    COSTLY_ROOT_SHARE: u64 = 10, 2..=1_000_000, "Their share at the root is one part in this many of all work";
    COSTLY_PAIRS: usize = 1_048_576, 1..=1_000_000_000_000, "The most pairs of a task and a window's end that a quadratic rule tries in a call";

    // Other propagators
    TIMETABLE_STEPS: i64 = 3, 0..=100, "A task crosses a full stretch moment by moment if that takes no more steps";
    TIMETABLE_HOPS: usize = 32, 0..=1_000_000, "A task leaps over the remaining full stretches after this many hops in a call";
    CHOICE_STREAK: u32 = 200, 1..=1_000_000, "More calls of a maximum or a look-up on one level look like a cycle";
    SUM_INCREMENTAL: usize = 12, 0..=1_000_000, "A shorter sum is added up afresh at each call";
    PRECEDENCE_SORTED_QUEUE: usize = 32, 1..=1_000_000_000, "A shorter queue of changed times is not sorted";
    PRECEDENCE_PATIENCE: usize = 8, 1..=1_000_000, "The steps along precedences before the first search for a cycle";

    // Counting
    MATCHING_ARCS: i64 = 100_000, 0..=100_000_000, "The most pairs of a term and a value in an `all_different` that is filtered by matching";
    PACKING_ARCS: usize = 1_000_000, 0..=100_000_000, "The most pairs of an item and a bin, in all the packings that are read from a model's sums";
    PACKING_LAYERS: usize = 8, 1..=100, "The most packings that one item may be in";
    PACKING_LIMIT_TERMS: usize = 3, 0..=100, "A sum with more terms beside its items is no bin";
    PACKING_ELSEWHERE: i64 = 16, 0..=1000, "An item with more values outside a packing's bins is taken to be always free to stay out";
    PACKING_THRESHOLDS: usize = 32, 0..=10_000, "The most weights at which a packing's items are rounded, to show that they cannot fit";
    KNAPSACK_CELLS: i64 = 1_000_000, 0..=100_000_000, "The most values of items, times units of capacity, in all the knapsacks that get a dynamic programme";

    // Presolve
    PRESOLVE_TURNS: usize = 4, 1..=100, "How often simplification takes turns with weakening and dominance, at most";
    DOMINANCE_WORK: usize = 3_000_000, 0..=1_000_000_000, "The work that a turn may spend on comparing columns";
    SYMMETRY_WORK: usize = 3_000_000, 0..=1_000_000_000, "The work that may go on finding symmetries";
    SYMMETRY_ROUNDS: usize = 4, 0..=100, "The rounds of colour refinement that tell variables apart before any is tried";
    SYMMETRY_ROWS: usize = 30, 2..=1000, "The most interchangeable rows or values that are put in order together";
    SYMMETRY_COLUMNS: usize = 2, 1..=100, "How many columns put them in order, for each that there is";
    PRESOLVE_ROUNDS: usize = 8, 1..=100, "The most passes of simplification over the whole model";
    PRESOLVE_BOUND_PASSES: usize = 20, 1..=1000, "The most passes over the constraints that work out the bounds of variables";
    PRESOLVE_CLAUSE_LENGTH: usize = 100, 0..=10_000, "The pairs of a longer clause are not looked up as exclusions";
    PRESOLVE_GROUP_SPARSITY: usize = 4, 1..=100, "An at-most-one is exact for a sum that has one in this many of its literals";
    PRESOLVE_GROUP_HOMES: usize = 4, 0..=100, "In how many at-most-ones a variable is looked for";
    PRESOLVE_SPAN_DEPTH: usize = 32, 1..=100, "Spans that are nested deeper are treated as unrelated";
    PRESOLVE_CALENDAR_SHARING: usize = 16, 0..=1000, "The most instants on one variable that are compared pair by pair";
    PRESOLVE_RECTANGLES: usize = 300, 0..=10_000, "The most rectangles, fixed on one axis, that are written out as pairs of tasks";
    CLIQUE_TASKS: usize = 1024, 0..=10_000, "The most tasks among which machines are looked for, in cubic time";
    CLIQUE_PAIRS: usize = 20_000, 0..=10_000_000, "The most disjunctive pairs that are added to those of the model";
    CLIQUE_COUNT: usize = 4, 0..=1000, "The most implied machines that are added beside cumulative resources";
    CLIQUE_SEEDS: usize = 100, 0..=10_000, "From how many of the longest tasks they are grown";

    // Lowering
    ENCODING_ALLOWANCE: i64 = 3_000_000, 0..=10_000_000_000, "The literals and clauses that a model may get where propagators would do";
    ENCODING_SMALL_DOMAIN: i64 = 256, 0..=10_000, "A smaller domain gets a literal for each value, if a constraint works on values";
    ENCODING_EQUATION_DOMAIN: i64 = 16, 0..=10_000, "An equation on two variables with no more values also ties them by clauses";
    ENCODING_DISEQUATION_DOMAIN: i64 = 64, 0..=10_000, "A disequation on two variables with no more values is just clauses";
    ENCODING_EQUATION_ROWS: i64 = 10_000, 0..=10_000_000, "The most rows of the table for an equation that is annotated `domain`";
    ENCODING_ELEMENT_DOMAIN: i64 = 32, 0..=10_000, "A look-up among variables also ties their values by clauses, if it has no more and they have literals";
    ENCODING_PAIRWISE: i64 = 8, 0..=1000, "The most literals of an at-most-one that gets a clause for each pair";
    ENCODING_TOTALIZER: i64 = 1000, 0..=1_000_000, "A count becomes a totalizer if its literals times its bound are no more";
    ENCODING_WEIGHTED: i64 = 1000, 0..=1_000_000, "The same, for a sum of Booleans with several weights";
    ENCODING_DISTINCT_DENSITY: i64 = 20, 0..=10_000, "`all_different` works on values if no term has more, for each term that there is";
    ENCODING_DISTINCT_DOMAIN: i64 = 100, 0..=10_000, "It also does if no term has more values than this";
    ENCODING_CIRCUIT_ARCS: i64 = 160_000, 0..=1_000_000_000, "A circuit with more arcs works on bounds, unless other constraints need its literals";
    ENCODING_RECTANGLES: i64 = 200, 0..=10_000, "The most rectangles that get literals for each pair";
    CYCLE_GUARD_WIDTH: i64 = 4096, 0..=1_000_000_000_000_000, "On a wider domain, sums and choices also get precedences, which refute cycles";
    CYCLE_GUARD_OPTIONS: usize = 16, 0..=10_000, "A maximum, a span or a look-up with more options gets none";
    ORDER_PAIRS: usize = 120_000, 0..=100_000_000, "The most pairs of tasks that get order literals from the start";
    ORDER_TASKS: usize = 128, 0..=10_000, "The most tasks that a machine may have for that";
    ORDER_ON_DEMAND: usize = 8, 0..=1000, "The most pairs that get theirs during the search, for each task";

    // Creeping bounds
    CREEP_WIDTH: i64 = 32_768, 1..=1_000_000, "It is quicker to creep across a domain that is no wider";
    CREEP_STEPS_ACROSS: i64 = 4096, 1..=1_000_000, "A step is small if it would take this many to cross the domain";
    CREEP_STEPS: u32 = 100, 0..=10_000, "A bound creeps once learned clauses have moved it by this many small steps, or by more in a long search or on many tasks";
    CREEP_MOVES: usize = 100, 1..=10_000, "It also does once a propagation has moved it this often more than there are variables";
    CREEP_MOVES_AGAIN: usize = 6, 1..=1000, "How often one propagation may move a bound that has crept before";
    CREEP_STRIDE: u64 = 300, 1..=1_000_000, "The work between two looks at a propagation, once some bound has crept";
    CREEP_NARROW: i64 = 64, 1..=1_000_000, "A narrower variable beside a creeping one is only split";
    CREEP_SCOPE: usize = 24, 0..=1000, "A creeping variable draws in the others of a constraint that has no more";
    CREEP_GROUP: usize = 40, 1..=1000, "It stops doing so once there are this many";
    CREEP_ATOMS: usize = 20_000, 0..=10_000_000, "No further constraint is stated on atoms once there are this many";
    ELIMINATION_COLUMNS: usize = 48, 0..=200, "The most variables that Fourier-Motzkin elimination takes";
    ELIMINATION_ROWS: usize = 300, 1..=10_000, "The most rows that it keeps";
    ELIMINATION_BACKOFF: u64 = 8, 2..=1000, "While nothing is decided, each wait for its next call is this many times longer";

    // Branching and restarts
    RESTART_MODE_LENGTH: u64 = 1000, 1..=1_000_000_000, "The conflicts of the first focused mode. Later modes are longer";
    RESTART_LEAST_RUN: u64 = 10, 1..=1_000_000_000, "The fewest conflicts between two restarts in focused mode";
    RESTART_MARGIN: f64 = 1.1, 0.5..=10.0, "Focused mode restarts when the recent LBD is this many times the usual one";
    RESTART_RECENT: u64 = 32, 1..=1_000_000, "Over how many conflicts the recent LBD is averaged";
    RESTART_USUAL: u64 = 8192, 1..=1_000_000_000, "Over how many the usual LBD is";
    RESTART_LUBY: u64 = 100, 1..=1_000_000_000, "The unit of Luby's sequence in stable mode, in conflicts";
    RELAXATION_LUBY: u64 = 100, 1..=1_000_000_000, "The same for `relax_and_reconstruct`, if the model names no restarts";
    RELAXATION_FREE_RUN: u64 = 16, 1..=1000, "One of its runs in this many keeps nothing, so that it can end in a proof";
    WARM_START_CONFLICTS: u64 = 1000, 1..=1_000_000_000, "The conflicts after which a warm start is given up";
    REPAIR_ORDERS: u32 = 6, 1..=1000, "In how many orders the subsolver `repair` tries the values of a warm start";
    REPAIR_WORK: u64 = 3_000_000, 0..=1_000_000_000_000, "The work after which it tries no further one";
    GOAL_TRIAL: u64 = 20_000_000, 1..=1_000_000_000_000, "The least work that a goal gets in the first round, before the next has its turn";
    GOAL_GROWTH: u64 = 3, 2..=100, "The factor by which that grows in each round";
    GOAL_PATIENCE: f64 = 1.5, 1.0..=100.0, "A turn also lasts until its work is this many times what it was at its last solution";
    HOLES_DISTINCT_TERMS: usize = 200, 0..=1_000_000, "A variable choice ignores the holes that a larger `all_different` makes";
    IMPACT_MEMORY: i64 = 4, 1..=1000, "Over about how many decisions on a variable its impact is averaged";
    FOLD_EVENTS: usize = 400_000, 1..=10_000_000_000, "A fixed search folds its trail once that has grown by this many events";
    FOLD_EVENTS_PER_VARIABLE: usize = 50, 0..=1_000_000, "It must also have grown by this many for each variable";

    // The portfolio
    SLICE: u64 = 200_000, 1000..=100_000_000, "The work that a subsolver gets at a time: a few milliseconds";
    SLICE_PER_VARIABLE: u64 = 20, 5..=10_000, "A slice also has this much for each variable, so that it allows a few descents";
    BUILDING_WORK: u64 = 2, 0..=1000, "What it costs to build an engine, for each literal of its clauses";
    BANDIT_REWARD: f64 = 20.0, 0.0..=1e4, "The factor on its weight that a subsolver earns if it always gains, and fastest";
    BANDIT_MEMORY: f64 = 0.9, 0.0..=1.0, "How much of its past a subsolver's record keeps at each slice";
    TENURE_FADING: f64 = 4.0, 0.0..=100.0, "A share that has to be earned with solutions falls with this power of the work beyond";
    BOUND_HORIZON: u64 = 100, 1..=1_000_000_000, "A slice's gain in the bound counts only if this many such gains would close the gap";
    ADOPTION_CONFLICTS: u64 = 200, 1..=1_000_000, "The conflicts that an engine may take to extend given values to a solution";

    // Many workers
    SHARED_LBD: u32 = 6, 0..=100, "The highest LBD of a clause that workers share";
    SHARED_LENGTH: usize = 30, 0..=1000, "The most literals of such a clause";
    SHARED_ROUND: u64 = 400_000, 1..=1_000_000_000, "The work of a prover between two rounds of sharing";
    SHARED_LITERALS: usize = 600, 0..=1_000_000, "The literals that it may send in a round, times the root of the number of workers";
    SHARED_BACKLOG: usize = 256, 1..=1_000_000, "How many rounds of clauses may wait for a prover";
    SHARED_POOL: usize = 8, 1..=1000, "How many solutions the workers' pool keeps";
    RANK_ALLOWANCE: usize = 600, 1..=1_000_000, "The bounds and values that a rank may send, for each round of each of its workers";
    RANK_DEBT: usize = 4, 0..=1000, "The most turns that a link loses when it has gone past that";
    START_DELAY: u64 = 300, 0..=1_000_000, "The work, for each variable and constraint, between the starts of workers from the third to the eighth";
    HELPING_PACE: f64 = 0.3, 0.0..=1.0, "Those do not help the proof while slow conflicts hold its share below this";
    STALL_GRACE: u64 = 3_000_000, 1..=1_000_000_000_000, "A stall is the work since the last solution, over this and the work before";
    HELPING_FACTOR: f64 = 0.5, 0.001..=100.0, "A worker with other duties gives the proof this factor, times the stall squared";
    HELPING_LEAST: f64 = 0.1, 0.001..=100.0, "The least such factor";
    HELPING_MOST: f64 = 1.0, 0.001..=100.0, "The greatest";
    HELPING_DELAY: u64 = 5_000_000, 0..=1_000_000_000_000, "The work after which it also helps the local search that has found the best solution";
    HELPING_LOCAL: f64 = 0.5, 0.001..=100.0, "The factor that it gives that search";
    HELPING_LOCAL_STALL: f64 = 2.0, 0.001..=1e6, "The stall at which that factor has halved";
    SPLIT_WEIGHT: f64 = 3.0, 0.001..=100.0, "The basic share of the subsolver `splitting`";
    SPLIT_STALL: f64 = 1.0, 0.0..=1e9, "The stall from which on it runs";
    SPLIT_DEPTH: u32 = 2, 0..=10, "Each worker gets about 2 to this power of cubes";
    SPLIT_GROWTH: f64 = 1.3, 1.0..=100.0, "The tree is split again once the work has grown by this factor";
    SPLIT_SLICE_GROWTH: u64 = 100, 1..=1_000_000, "A slice of `splitting` is at least one part in this many of the prover's work so far";
    FAILURES_WEIGHT: f64 = 0.5, 0.001..=100.0, "The basic share of the subsolver `failures`";
    FAILURES_PARTS: i64 = 8, 2..=100, "Into how many parts its choices cut a range";
    FAILURES_MEMORY: f64 = 0.9, 0.0..=1.0, "How much of its past a branch's rating keeps each time";
    RETIRE_SLICES: u64 = 20, 1..=1_000_000, "While memory is short, another worker stops after each this many slices";

    // The proof search
    VSIDS_WEIGHT: f64 = 1.0, 0.001..=100.0, "The basic share of the work of the subsolver `vsids`";
    SLOW_CONFLICT: f64 = 15_000.0, 1.0..=1e9, "Where a conflict takes more work, a proof is unlikely and gets a smaller share";
    SLOW_CONFLICT_GRACE: u64 = 100, 0..=1_000_000, "The conflicts that are added to the count for that, so that the start is not judged";
    SLOW_CONFLICT_FLOOR: f64 = 0.1, 0.001..=1.0, "The least factor on that share";
    AMBITION_CONFLICTS: u64 = 50, 1..=1_000_000, "After a solution within this many conflicts, the next must gain twice as much";
    AMBITION_RETREAT: i64 = 8, 2..=1000, "After each such number without one, the gain is divided by this";
    ANNOTATIONS_WEIGHT: f64 = 0.3, 0.001..=100.0, "The basic share of the subsolver `annotations`";
    ANNOTATIONS_FIRST_WEIGHT: f64 = 0.5, 0.001..=100.0, "The same while there is no solution";
    ANNOTATIONS_CONFLICTS: u64 = 30, 0..=1_000_000, "Its slices double until one has met this many conflicts";
    ANNOTATIONS_SCHEDULE_WEIGHT: f64 = 0.01, 0.001..=100.0, "The same, where the model is a schedule";
    ANNOTATIONS_GROWTH: u64 = 40, 1..=1_000_000, "Its slice is at least one part in this many of the proof search's work so far";
    GREEDY_WEIGHT: f64 = 1.0, 0.001..=100.0, "The basic share of the subsolver `greedy`";
    GREEDY_SLICES: u64 = 8, 1..=1_000_000, "The slices that its first attempt may take. Each further one gets twice as many";
    GREEDY_CONFLICTS: u64 = 200, 1..=1_000_000, "The conflicts after which it gives up";
    PROBING_WEIGHT: f64 = 0.1, 0.001..=100.0, "The basic share of the subsolver `probing`";
    PROBING_SLICE_SHARE: u64 = 4, 1..=100, "Probing and shaving take one part in this many of a slice at a time";
    SHAVING_WEIGHT: f64 = 0.02, 0.001..=100.0, "The basic share of the subsolver `shaving`";
    SHAVING_FRACTION: i64 = 8, 2..=1000, "It first tries to take off one part in this many of a domain";
    SHAVING_CONFLICT_STEP: u64 = 10, 1..=1_000_000, "How many more conflicts each round may spend on a value of the objective";
    CORES_WEIGHT: f64 = 0.2, 0.001..=100.0, "The basic share of the subsolver `cores`";
    CORES_DELAY: u64 = 3, 0..=1000, "It waits until the others have done this many times the work of building its engine";
    CORES_PATIENCE: u64 = 100, 1..=1_000_000_000, "The conflicts that it may take while there are terms left to assume";

    // Large neighbourhood search
    LNS_WEIGHT: f64 = 0.25, 0.001..=100.0, "The basic share of the subsolver `lns`";
    LNS_BUSY_WEIGHT: f64 = 1.0, 0.001..=100.0, "The same while it finds solutions, on a model that is no plant";
    LNS_TRIAL: u64 = 300_000, 1..=1_000_000_000_000, "The work for which it keeps that share before it has to earn it";
    LNS_TENURE: f64 = 3.0, 1.0..=1000.0, "That share fades once its work is this many times what it was at its last solution";
    LNS_FIRST_COUNT: f64 = 15.0, 1.0..=1e6, "How many activities or variables a neighbourhood frees at first";
    LNS_FIRST_SHARE: f64 = 0.2, 0.001..=1.0, "The largest share of them that this may be";
    LNS_LARGEST_SHARE: f64 = 0.95, 0.01..=1.0, "The largest share that it may grow to";
    LNS_GROWTH: f64 = 1.1, 1.0..=4.0, "The factor by which a neighbourhood grows when exhausted, and shrinks when not";
    LNS_CONFLICTS: u64 = 40, 1..=1_000_000, "The conflicts that a neighbourhood may take at first";
    LNS_PATIENCE: u64 = 10, 1..=1_000_000, "It may take one more after each this many that bring no gain";
    LNS_DRIFT: f64 = 0.4, 0.0..=1.0, "The share of steps that look for an equal solution, once gains have stopped";
    LNS_DRIFT_AFTER: u64 = 5, 0..=1_000_000, "The steps without a gain that come before those";
    LNS_DRIFT_NOISE: u8 = 40, 0..=255, "The chance, out of 256, that a decision in such a step goes against the solution";
    LNS_EXPLORATION: f64 = 0.3, 0.001..=100.0, "A kind's weight if it has no recent gain. The kind with the most has 1 more";
    LNS_GAIN_MEMORY: f64 = 0.98, 0.0..=1.0, "How much of its past gains a kind's record keeps at each step";
    LNS_WORK_MEMORY: f64 = 0.9, 0.0..=1.0, "How much of its past work it keeps";
    LNS_CLOSING_CREDIT: u32 = 50, 0..=1_000_000, "How often in a row closing up a schedule may fail before it is given up";
    LNS_CLOSING_CONFLICTS: u64 = 10, 1..=1_000_000, "The conflicts that closing up may take";
    LNS_CRITICAL_SPREAD: usize = 3, 1..=100, "Around a critical path, one in this many of the freed activities lies on it";
    LNS_MARGIN: f64 = 0.01, 0.0..=0.5, "By what share of the best cost a solution in the pool may be worse";
    LNS_AMBITION: f64 = 1.5, 0.0..=10.0, "After a gain, the next step asks for this many times as much";
    LNS_AMBITION_DECAY: f64 = 0.8, 0.0..=0.99, "The factor by which each step without a gain lowers that";
    LNS_POOL: usize = 6, 1..=100, "How many solutions the pool keeps";
    LNS_EXCURSION: u64 = 300, 1..=1_000_000, "The steps without a new best after which LNS goes on from another solution of the pool";
    LNS_WORSENING: f64 = 0.1, 0.0..=1.0, "The share of drifting steps that may come to a worse solution";
    LNS_OWN_SCOPE: usize = 6, 0..=1000, "A constraint on more variables does not tie a term of the cost to an activity";
    LNS_ARCS: usize = 300_000, 0..=100_000_000, "The most pairs of a term and a value in permutations whose order LNS keeps";
    REGION_WEIGHT: f64 = 0.25, 0.001..=100.0, "The basic share of the subsolver `regions`";
    REGION_SIZE: f64 = 40.0, 2.0..=1e6, "How many activities a region has at first";
    REGION_LEAST_PLANT: usize = 300, 0..=1_000_000, "A plant with fewer activities is not cut into regions";
    REGION_WORK: u64 = 2_000_000, 1000..=1_000_000_000, "The least work that the search of a region may take";
    LNS_SCOPE: usize = 200, 0..=1_000_000, "A constraint on more variables says little about which belong together";

    // Finding the parts of a model
    CHOICE_OPTIONS: usize = 1000, 2..=100_000, "The most modes of an activity, or values of a variable, that local search chooses among";
    CHOICE_CELLS: usize = 5_000_000, 0..=1_000_000_000, "The most values that the options of all modes, or of all other choices, may hold";
    MODE_SCOPE: usize = 200, 0..=100_000, "A constraint on more variables does not tie them to one activity";
    MODE_TRIES: usize = 50, 1..=10_000, "How many values the search for an activity's modes may try, for each that it may have";
    MODE_SUM_LENGTH: usize = 40, 0..=1000, "A longer equation on Booleans does not tie them to one activity";
    MODE_BREADTH: i64 = 64, 1..=1000, "A rectangle that spans more rows is no task on machines";
    MACHINE_DENSITY: f64 = 0.7, 0.0..=1.0, "The share of a machine's tasks that a further one must clash with, to join it";
    SETUP_CELLS: usize = 1_000_000, 0..=1_000_000_000, "How many entries the tables of set-up times may have";
    SETUP_CELLS_PER_PAIR: usize = 8, 0..=1000, "How many more they may have for each ordered pair that the model states";
    TRIANGLE_WORK: usize = 50_000_000, 0..=100_000_000_000, "The most steps that may go on testing a machine's set-up times for the triangle inequality";
    IMPLIED_TASKS: usize = 300, 0..=4096, "The most tasks on a machine, or nodes in a tour, for which a rule that the model does not state is posted";
    IMPLIED_ARCS: usize = 200_000, 0..=100_000_000, "The most arcs in all tours whose costs get a bound";
    IMPLIED_CHARGES: usize = 20_000, 0..=100_000_000, "The most machines, times terms of the cost, for which completion times get a bound";
    IMPLIED_REACH: usize = 100, 0..=100_000, "How many variables back from a term of the cost a task is looked for";

    // Local search on lists
    LISTS_WEIGHT: f64 = 4.0, 0.001..=100.0, "The basic share of the subsolver `lists` while it has the best solution";
    LISTS_WARM_WEIGHT: f64 = 30.0, 0.001..=100.0, "The same at first, if it mends an old plan";
    LISTS_HEAD_START: u64 = 20_000_000, 0..=1_000_000_000_000, "The work for which it has that share";
    LISTS_IDLE_WEIGHT: f64 = 0.02, 0.001..=100.0, "Its least share, once it has long found nothing";
    LISTS_TRIAL: u64 = 10_000_000, 1..=1_000_000_000_000, "The work for which it keeps that share on a plant, before it has to earn it";
    LISTS_OTHER_TRIAL: u64 = 500_000, 1..=1_000_000_000_000, "The same on any other model";
    LISTS_PATIENCE: f64 = 4.0, 1.0..=1000.0, "Its share fades once its work is this many times what it was at its last solution";
    LISTS_REFUSALS: u32 = 10, 1..=1000, "How many more of its plans, or those of `jump`, an engine may refuse than accept";
    LISTS_REPAIRS: usize = 2, 0..=100, "How often, for each activity, a decoding may go back to meet a limit on waiting";
    LISTS_POOL_UNITS: i64 = 24, 0..=1000, "A larger pool keeps a profile over time, and a smaller one the time at which each unit is free";
    ANNEAL_FIRST_ROUND: u64 = 50, 1..=1_000_000, "The moves of the first round of annealing, for each thing that can move";
    ANNEAL_GROWTH: f64 = 1.4, 1.0..=10.0, "The factor by which each round is longer than the last";
    ANNEAL_JOB_WORK: u64 = 3_000_000, 0..=1_000_000_000_000, "The work that goes on moving whole jobs, before single activities move";
    ANNEAL_FIRST_HOT: f64 = 0.1, 0.0001..=1.0, "The share of uphill moves that is accepted at the start of the first round";
    ANNEAL_MILD_HOT: f64 = 0.01, 0.0001..=1.0, "The same after a warm start";
    ANNEAL_FIRST_COLD: f64 = 0.003, 0.0001..=1.0, "That share at the end of the first round";
    ANNEAL_HOT: f64 = 3.0, 1.0..=100.0, "The least temperature at the start of a later round, over the freezing point";
    ANNEAL_HOTTER: f64 = 2.5, 1.01..=100.0, "The factor by which each round starts hotter than the last";
    ANNEAL_HOTTEST: f64 = 8.0, 1.0..=1000.0, "Past this multiple of the freezing point, the next round starts at the least again";
    ANNEAL_COLD: f64 = 0.8, 0.01..=1.0, "The same at its end";
    ANNEAL_WARMING: f64 = 0.3, 0.0..=0.9, "The share of a round that does not count in finding the freezing point";
    ANNEAL_FIRST_GUESS: f64 = 0.2, 0.001..=10.0, "The first temperature, as a share of the mean rise of the first uphill moves";
    ANNEAL_STEERING: f64 = 0.05, 0.0001..=0.5, "By how much the temperature falls at an accepted uphill move";
    ANNEAL_MEAN_PEAK: f64 = 1.0, 0.0..=100.0, "Where the cost is a maximum, the weight of the mean of its terms beside it";
    ANNEAL_PENALTY_STEP: f64 = 0.002, 0.0..=1.0, "By how much the weight of a violation rises or falls at each move";
    REORDER_SWAP: f64 = 0.4, 0.0..=1.0, "The share of changes to an order that swap two entries";
    REORDER_REVERSE: f64 = 0.005, 0.0..=1.0, "The share that reverse a block";
    REORDER_BLOCK: f64 = 0.1, 0.0..=1.0, "The share that move a block. The rest move one entry";
    MOVE_LINK: f64 = 0.6, 0.0..=1.0, "Where some jobs follow each other better than others, the share of moves that link such a pair";
    MOVE_LINK_CHOICES: usize = 8, 1..=1000, "Among how many of a job's best successors and predecessors they choose";
    MOVE_LINK_JOBS: usize = 2000, 0..=100_000, "The most jobs for which those are worked out";
    MOVE_AIMED: f64 = 0.8, 0.0..=1.0, "The share of moves that go to what is to blame for the cost";
    MOVE_MODE: f64 = 0.35, 0.0..=1.0, "The share of an activity's moves that change its mode";
    MOVE_EARLIEST: f64 = 0.5, 0.0..=1.0, "The share of those that take the mode in which it ends first";
    MOVE_OPEN_MODES: usize = 8, 1..=100_000, "While whole jobs move, an activity with no more modes takes the one that ends first";
    MOVE_PAIR: f64 = 0.5, 0.0..=1.0, "The share of changes to a choice that change a second one too";
    MOVE_JOB: f64 = 0.01, 0.0..=1.0, "The share of an activity's other moves that take its whole job along";
    MOVE_WARM_JOB: f64 = 0.5, 0.0..=1.0, "The same after a warm start";
    MOVE_ON_MACHINE: f64 = 0.7, 0.0..=1.0, "The share of shifts that count only rivals on a machine";
    MOVE_DISTANCE: usize = 8, 1..=10_000, "The most rivals that a shift passes";
    BLAME_RATE: f64 = 0.3, 0.0..=1.0, "The share of accepted moves after which the blame for the cost is traced again";
    BLAME_WALKS: usize = 8, 0..=1000, "How many suspects that looks for";
    BLAME_TRIES: usize = 30, 1..=10_000, "How many terms of a sum it tries, to find one that adds to it";
    BLAME_LOOK_BACK: usize = 200, 0..=1_000_000, "How far back in a list it looks for the activity that another waits for";
    FLOW_FIRST_ROUND: u64 = 500, 1..=1_000_000, "The moves of the first round of annealing on a flow shop, for each job";
    FLOW_RUIN: usize = 8, 1..=1000, "The most jobs that iterated greedy takes out of a flow shop at once";
    FLOW_PATIENCE: usize = 100, 1..=100_000, "The most jobs in a row that it then moves with no gain";
    FLOW_TEMPERATURE: f64 = 0.04, 0.0..=10.0, "Its temperature, as a share of an operation's mean length";
    STAGES_MEAN_END: f64 = 0.1, 0.0..=100.0, "In a hybrid flow shop, the weight of the jobs' mean end beside the makespan";
    STAGES_TURNS: u64 = 3, 2..=1000, "One slice in this many goes to the direction of time that is behind";

    // Local search on violations
    JUMP_WEIGHT: f64 = 1.0, 0.001..=100.0, "The basic share of the subsolver `jump` while it finds solutions";
    JUMP_FIRST_WEIGHT: f64 = 0.3, 0.001..=100.0, "Its least share while there is no solution";
    JUMP_IDLE_WEIGHT: f64 = 0.25, 0.001..=100.0, "Its least share once there is one, in a long search";
    JUMP_LONG_SEARCH: u64 = 20_000_000, 1..=1_000_000_000_000, "The work of the proof search up to which that share grows";
    JUMP_DELAY: u64 = 100, 0..=1_000_000, "It waits until the others have done this much work for each variable and constraint";
    JUMP_BUILDING: u64 = 10, 0..=1000, "The work that building it is charged, for each of those";
    JUMP_TRIAL: u64 = 100, 1..=1_000_000, "The work for which it keeps its basic share before it has to earn it, for each of those";
    JUMP_PATIENCE: f64 = 3.0, 1.0..=1000.0, "Its share fades once its work is this many times what it was at its last solution";
    JUMP_RUN: u64 = 30, 1..=1_000_000, "The fewest steps without a solution after which it restarts, for each decision";
    JUMP_SAMPLES: usize = 12, 1..=1000, "How many changes it tries that may mend a violation";
    JUMP_VALUES: usize = 8, 0..=1000, "The most further values that it tries for the best of those variables";
    JUMP_ENTRIES: usize = 8, 1..=1000, "The most entries of a look-up among which it finds a better one";
    JUMP_EXCHANGE: f64 = 0.1, 0.0..=1.0, "The share of changes for which another variable takes the old value";
    JUMP_DEPTH: usize = 8, 1..=100, "The most moves in a compound move";
    JUMP_COST_WEIGHT: f64 = 0.3, 0.001..=100.0, "The weight of the limit on the cost, beside that of a constraint";

    // Search on schedules
    SCHEDULE_SHOP_WEIGHT: f64 = 1.0, 0.001..=100.0, "The basic share of the subsolver `schedule` on a shop";
    SCHEDULE_PROJECT_WEIGHT: f64 = 0.4, 0.001..=100.0, "The same on any other schedule";
    SCHEDULE_REFUSALS: u32 = 3, 1..=1000, "How many more of its plans an engine may refuse than accept";
    RULE_LOOK_BACK: usize = 200, 2..=1_000_000_000, "The first plan looks no further back for gaps, so that its cost is linear";
    RULE_TAIL: f64 = 0.1, 0.0..=10.0, "How much the first plan favours an activity with a long path to the end";
    RULE_DEMAND: f64 = 3.0, 0.0..=10.0, "The highest power to which a later rule raises an activity's demand";
    EVOLUTION_SHOP_SIZE: usize = 6, 2..=1000, "The first size of the population on a shop";
    EVOLUTION_PROJECT_SIZE: usize = 60, 2..=1000, "The same on any other schedule";
    EVOLUTION_LARGEST_SIZE: usize = 200, 2..=10_000, "The size up to which it grows, by half each time that it has converged";
    EVOLUTION_SHOP_PATIENCE: usize = 5, 1..=1_000_000, "On a shop, it has converged after this many plans for each member with no record";
    EVOLUTION_PROJECT_PATIENCE: usize = 100, 1..=1_000_000, "The same on any other schedule";
    EVOLUTION_TWIN_DISTANCE: f64 = 0.005, 0.0..=1.0, "Plans are twins if their starts differ, on average, by this share of their length";
    EVOLUTION_JITTER: i64 = 50, 1..=1_000_000, "A shop's child shifts each start by up to one part in this many of its length";
    EVOLUTION_STRETCH: i64 = 4, 2..=100, "A project's child inherits, and shifts activities by, one part in this many";
    EVOLUTION_MUTATIONS: usize = 3, 0..=1000, "The most activities that it shifts";
    TABU_PATIENCE: u32 = 2000, 1..=100_000_000, "A run of tabu search ends after this many iterations without a gain";
    DISPATCH_LEAST_SHOP: usize = 2000, 0..=1_000_000_000, "The fewest activities of a job shop that is first dispatched, forwards and backwards";
    DISPATCH_PATIENCE: usize = 500, 1..=10_000, "That ends after this many passes without a gain";
    DISPATCH_MARGIN: f64 = 0.1, 0.0..=10.0, "Or once the schedule is within this share of the heaviest load on a machine";
    DISPATCH_DURATION: f64 = 2.8, 0.0..=100.0, "What a unit of an activity's duration takes off its urgency";
    DISPATCH_IDLING: f64 = 6.5, 0.0..=100.0, "The same for a unit for which its machine would idle";
    DISPATCH_QUEUEING: f64 = 0.4, 0.0..=100.0, "The same for a unit for which its job would queue at the next machine";
    DISPATCH_SPREAD: f64 = 0.2, 0.0..=2.0, "By what share those three vary from pass to pass";
    DISPATCH_MOMENTUM: f64 = 0.6, 0.0..=1.0, "The share of an activity's urgency that a pass leaves as it was";
    TABU_TENURE: u32 = 4, 0..=1000, "The fewest iterations for which an order is tabu. A mode is for twice as many";
    TABU_TENURE_SPREAD: u32 = 8, 0..=1000, "The most that are added to those at random";
    TABU_DISTANCE: usize = 40, 1..=1_000_000, "The most activities that a move passes";
    TARDINESS_WEIGHT: f64 = 4.0, 0.001..=100.0, "The basic share of the subsolver `tardiness`";
    TARDINESS_CELLS: usize = 200_000, 0..=1_000_000_000, "The most activities, times jobs with a cost, that it takes";
    TARDINESS_PATIENCE: u32 = 150, 1..=100_000_000, "A run of its tabu search ends after this many iterations without a gain";
    TARDINESS_TENURE: u32 = 8, 0..=1000, "The fewest iterations for which it keeps an order. The most are twice as many";
    TARDINESS_KICK: f64 = 0.5, 0.0..=10.0, "Between two runs, a job moves by up to this share of the schedule's length";
    TARDINESS_TEMPERATURE: f64 = 0.01, 0.0..=1.0, "By what share of the best cost the next run's start may be worse, on average";
    TABU_THRIFT: i64 = 4, 0..=100, "The most that a run charges a change of mode for each unit of work that it adds";

    // Explaining a conflict
    EXPLAIN_CONFLICTS: u64 = 2000, 1..=1_000_000_000, "The conflicts that any part of the model may take, which can be harder than the whole";
    EXPLAIN_PROPAGATION: u64 = 1000, 1..=1_000_000_000, "The work of one propagation, for each of those conflicts and each item of the model";
    EXPLAIN_GROWTH: u64 = 4, 2..=1000, "The factor on those conflicts when they have not been enough";

    // The simplex method
    SIMPLEX_UPDATES: usize = 300, 1..=10_000, "The most updates of the LU factors between two factorisations";
    SIMPLEX_UPDATE_PRICE: u64 = 2, 0..=1000, "The cost, at each pivot, of a nonzero that updates have added. It is weighed against factorising";
    SIMPLEX_MARKOWITZ_SEARCH: usize = 4, 1..=1000, "The rows and columns in which a factorisation looks for each pivot";
    SIMPLEX_PIVOT_THRESHOLD: f64 = 0.1, 0.01..=1.0, "The least size of such a pivot, as a share of the largest entry in its column";
    SIMPLEX_DEGENERATE_PIVOTS: u64 = 20, 1..=1000, "The degenerate pivots after which the costs are perturbed";
    SIMPLEX_PERTURBATION: f64 = 5e-7, 0.0..=1e-4, "The relative size of that perturbation";
    SIMPLEX_SCALING_PASSES: u32 = 3, 0..=20, "The passes of geometric scaling";
    SIMPLEX_RESCALE_GROWTH: f64 = 2.0, 1.0..=1000.0, "The matrix is scaled again once its rows have grown in number by this factor";

    // The linear relaxation
    LP_TERMS: usize = 1_000_000, 0..=100_000_000, "The most terms that all rows of the relaxation may have";
    LP_VALUES: i64 = 256, 0..=10_000, "A variable with no more values gets a column for each, if a constraint works on values";
    LP_BIG_M: i64 = 64, 0..=1_000_000_000, "An implication gets no row if its big M is over this many times its largest coefficient";
    LP_WINDOWS: usize = 6, 1..=100, "How many starts and ends of windows a resource gets rows on energy for";
    LP_PROPAGATION: u64 = 1_000_000, 0..=1_000_000_000_000, "The work for which bounds are propagated before the rows are written";
    LP_NODE_WORK: u64 = 500_000, 1..=1_000_000_000, "The work that one call of the relaxation may take below the root";
    LP_PROBING: u64 = 1_000_000, 0..=1_000_000_000_000, "The work for which 0/1 columns are probed, to find those that exclude each other";
    LP_SCAN_REST: u64 = 6, 1..=1000, "Looking for violated rows in vain takes one part in this many of the work";
    LP_BATCH: usize = 200, 1..=1_000_000, "How many violated rows a round activates, beside half as many as are active";
    LP_ROW_AGE: u32 = 20, 1..=10_000, "A row rests again once it has been slack for this many rounds";
    CUT_ROUNDS: u32 = 100, 0..=1000, "The most rounds of cuts at the root";
    CUT_PATIENCE: u32 = 5, 0..=1000, "How many of them may gain little";
    CUT_GAIN: f64 = 0.01, 0.0..=1.0, "A round gains little if it adds a smaller share to what cuts have gained";
    CUT_BATCH: usize = 50, 1..=10_000, "The most cuts that a round adds";
    CUT_EFFICACY: f64 = 1e-3, 1e-5..=1.0, "The least distance by which a cut must cut the optimum off";
    CUT_FRACTION: f64 = 0.02, 0.001..=0.5, "Rounding needs a value that is at least this far from an integer";
    CUT_STEPS: u32 = 100, 1..=1_000_000, "Into how many steps a rounding cut divides each unit";
    CUT_LENGTH: usize = 100, 0..=1_000_000, "The most terms of a rounding cut";
    CUT_COEFFICIENT: i64 = 1_000_000, 1..=1_000_000_000_000_000, "Its largest coefficient";
    CUT_TERMS: usize = 200_000, 0..=100_000_000, "The most terms that all cuts may have";
    CUT_CLIQUE_WORK: usize = 1_000_000, 0..=1_000_000_000, "The work that a round may spend on cliques";

    // Search on the linear relaxation
    LP_WEIGHT: f64 = 2.0, 0.001..=100.0, "The basic share of the subsolver `lp`, where the relaxation finds all conflicts";
    LP_TRIAL_WEIGHT: f64 = 0.3, 0.001..=100.0, "Its share before that is known";
    LP_FIXED_WEIGHT: f64 = 0.3, 0.001..=100.0, "The same for the relaxation beside a fixed search";
    LP_IDLE_WEIGHT: f64 = 0.02, 0.001..=100.0, "Its least share, and that of a trial on a schedule";
    LP_PLANT_WEIGHT: f64 = 2.0, 0.001..=100.0, "Its share on a plant or a permutation until the root is solved";
    LP_TRIAL_CONFLICTS: u64 = 30, 1..=1_000_000, "For how many conflicts the trial's share counts";
    LP_CONFLICT_WORK: u64 = 1_000_000, 1..=1_000_000_000_000, "This much of its work counts like a conflict that the relaxation has not found";
    LP_DELAY: u64 = 200, 0..=1_000_000, "It waits until the others have done this much work for each variable and constraint";
    LP_BUILDING_DELAY: u64 = 10, 0..=1000, "And this many times the work of building an engine";
    LP_LEAST_DELAY: u64 = 2_000_000, 0..=1_000_000_000, "And at least this much in all";
    LP_HEAD_START: u64 = 5_000_000, 0..=1_000_000_000, "A worker of its own waits this much less";
    LP_TEXTBOOK_DELAY: u64 = 50, 1..=1_000_000, "On a textbook schedule it waits this many times as long";
    LP_PSEUDO_SHARE: f64 = 0.7, 0.0..=1.0, "The share of its work in which it branches on pseudo-costs, and not by VSIDS";
    DIVING_WEIGHT: f64 = 0.15, 0.001..=100.0, "The basic share of the subsolver `diving`, as a factor on that of `lp`";
    DIVING_CONFLICTS: u64 = 20, 1..=1_000_000, "The conflicts after which a dive starts again";
    DIVING_NOISE: f64 = 0.2, 0.0..=10.0, "The most that chance adds to the distance by which a dive would round a value";
    RINS_WEIGHT: f64 = 0.15, 0.001..=100.0, "The basic share of the subsolver `rins`, as a factor on that of `lp`";
    RINS_WORK: u64 = 2_000_000, 1000..=1_000_000_000, "The least work that the search of its neighbourhood may take";
    RINS_FIRST_SHARE: f64 = 0.1, 0.001..=1.0, "The share of the variables that it could fix, but at first leaves free";
    TIMING_WEIGHT: f64 = 0.1, 0.001..=100.0, "The basic share of the subsolver `timing`";
    TIMING_WORK: u64 = 2_000_000, 1000..=1_000_000_000, "The least work that it may take for one order";
    TIMING_FAILURES: u32 = 2, 1..=1000, "It stops if this many orders gain nothing before any has";
    TIMING_TASKS: usize = 2000, 0..=1_000_000, "The most tasks that a resource may have for it";
}
