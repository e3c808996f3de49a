\ What a prompt says between lines, and what that of `jforthc repl` resets.

private
: say-ok ( -- ) ."  ok"  depth 0> if ."  <" depth 10 plain-digits type ." >" then cr ;
: recover-prompt ( -- ) abort-message off  1 #times !  >newline <flushemit> ;
