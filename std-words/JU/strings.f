\ Keeping a counted string on the data stack, safe from whatever overwrites HERE or PAD.

anew TASK-STRINGS.F ( -- ) \ Marks this file.

private
create stacked-string ( -- addr ) 260 allot
: string-cells ( length -- n ) 1+ cell/ 1+ ;
public
: PushString ( $text -- x1 .. xn 0 ) \ Copy a string to the stack.
  stacked-string $move  stacked-string dup c@ string-cells x@ 0 ;
: PullString ( x1 .. xn 0 addr -- ) \ Move the string that PushString left to addr.
  >r drop  stacked-string over 24 -shift string-cells x!  stacked-string r> $move ;
