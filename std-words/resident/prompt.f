\ What the prompt of `jforthc repl` says and resets between lines.

private
: say-ok ( -- ) ."  ok"  depth 0> if ."  <" depth 10 plain-digits type ." >" then cr ;
: recover-prompt ( -- ) abort-message off  1 #times !  >newline <flushemit> ;
