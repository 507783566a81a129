% Generated data: the same arguments always give the same number from `least` to `most`.
function int: draw(int: stream, int: key, int: least, int: most) =
  let { int: once = (key * 7919 + stream * 104729 + 12345) mod 1000003;
        int: twice = (once * once + 17 * key) mod 1000003 } in
  least + (twice * twice mod 1000003) mod (most - least + 1);
