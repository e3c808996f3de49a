\ Functions and variables shared with C. JForth has none of this.

private
: (needs-c) ( -- ) loading? if fail" C is linked into the executable, and cannot be used while compiling" then ;
: (c-console) ( -- ) dos_lib @ 0= if open-dos then <flushemit> ;

modern
: C-FUNCTION ( "name" "symbol" "effect" -- ) (c-function) ; \ Define a word that calls a C function; a stack comment gives its cells.
: C-VARIABLE ( "name" "symbol" -- ) (c-variable) ; \ Define a word that pushes the address of a C variable or function.
: C-EXPORT ( "name" "symbol" "effect" -- ) \ Let C call a word; a stack comment gives its cells.
  (parse-find) drop ' (c-console) (c-export) ;
