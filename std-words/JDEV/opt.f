\ The switches of JForth's optional optimiser. Here the command line chooses, with -O.

anew TASK-OPT.F ( -- ) \ Marks this file.
: OPT ( -- ) ; \ No effect: code is optimised unless -O0 is given.
: OPTON ( -- ) ; \ The same as OPT.
: NOOPT ( -- ) ; \ No effect: use -O0.
: OPTOFF ( -- ) ; \ The same as NOOPT.
