\ The smallest complete program.
: main ( -- ) ." Hello, Amiga!" cr ;
