\ Data for the custom chips, and data from files. JForth has neither.

modern
: IN-CHIP ( -- ) (in-chip) ; \ Have the newest word's data loaded into chip memory.
: CHIP-BUFFER: ( n "name" -- ) create here over even-up allot swap even-up erase (in-chip) ; \ Define n zero bytes of chip memory.
: $INCBIN ( $name -- n ) (include-binary) ; \ Lay the bytes of a file at HERE, and give their number.
: INCBIN ( "file" -- n ) fileword (include-binary) ; \ Lay the bytes of the file named next, and give their number.
