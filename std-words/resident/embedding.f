\ Data for the custom chips, and data from files. JForth has neither.

modern
: IN-CHIP ( -- ) (in-chip) ; \ Have the newest word's data loaded into chip memory.
: CHIP-BUFFER: ( n "name" -- ) \ Define n zero bytes of chip memory.
  dup 0< if fail" a buffer cannot have a negative size" then
  even-up create here over allot swap erase (in-chip) ;
: $INCBIN ( $name -- n ) (include-binary) ; \ Lay the bytes of a file at HERE, and give their number.
: INCBIN ( "file" -- n ) fileword (include-binary) ; \ Lay the bytes of the file named next, and give their number.
