\ TURNKEY saved the whole development system, without its names, as a program.

: TURNKEY ( "start" "quit" "file" -- ) \ Fails: use CLONE.
  fail" TURNKEY is not supported: name the word to start with by CLONE or --entry, and set ERRORCLEANUP in it" ;
