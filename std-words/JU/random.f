\ Pseudo-random numbers of 16 bits, in the same sequence as JForth's.

variable RAND-SEED ( -- addr ) \ Holds the last random number; set it to choose a sequence.
12345 rand-seed !
: RANDOM ( -- u ) rand-seed @ 7933 uw* 3583 + $FFFF and  dup rand-seed ! ; \ The next number, from 0 to 65535.
: CHOOSE ( n -- u ) random * 16 -shift ; \ A number from 0 to n-1, for n up to 65536.
: WCHOOSE ( high low -- n ) tuck - choose + ; \ A number from low to high-1.
