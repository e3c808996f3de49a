\ DUMP in the console's colours.

anew TASK-COLORDUMP ( -- ) \ Marks this file.

private
: colour-line ( addr -- )
  f:1 inverse dup 8 .hex-field space  plain b:2 dup dump-bytes  plain b:0 2 spaces 16 type-printable cr ;
public
: CDUMP ( addr n -- ) \ Like DUMP, with the heading, the addresses and the bytes each in a style of their own.
  >newline plain b:0 f:3 over dump-heading  cnt>range do i colour-line ?pause 16 +loop ;
