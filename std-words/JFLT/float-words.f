\ The floating-point words that are the same in both precisions. Loaded by float.ffp and float.double.

include? fp-definitions jflt:float.ffp
fcell constant F#BYTES ( -- n ) \ The same as FCELL.
: FCELLS ( n -- bytes ) fcell * ; \ The size of n floats.
: FCELL+ ( addr -- addr' ) fcell + ; \ Step to the next float.
: FCELL- ( addr -- addr' ) fcell - ; \ Step to the float before.
: FCELL/ ( bytes -- n ) fcell / ; \ Divide by the size of a float.
: FCELLU/ ( bytes -- n ) 0 fcell u/ nip ; \ Like FCELL/, unsigned.
: FVARIABLE ( "name" -- ) create fcell zeros, ; \ Define a float variable that starts at zero.
: FARRAY ( n "name" -- ) create fcells zeros, does> swap fcells + ; \ Define n floats; name turns an index into an address.

: FRDROP ( -- ) fr> fdrop inline ; \ Discard a float from the return stack.
: FROT ( r1 r2 r3 -- r2 r3 r1 ) f>r fswap fr> fswap ; \ Move the third float to the top.
: FNOVER ( r n -- r n r ) >r fdup r> fnswap ; \ Copy a float over a cell.
: NFOVER ( n r -- n r n ) f>r dup fr> nfswap ; \ Copy a cell over a float.
: FFNROT ( r1 r2 n -- r2 n r1 ) >r fswap r> fnswap ; \ ROT, for two floats and a cell.
: FNFROT ( r1 n r2 -- n r2 r1 ) f>r fnswap fr> fswap ; \ ROT, for a cell between floats.
: NFFROT ( n r1 r2 -- r1 r2 n ) f>r nfswap fr> nfswap ; \ ROT, for a cell and two floats.
: FNNROT ( r n1 n2 -- n1 n2 r ) >r fnswap r> fnswap ; \ ROT, for a float and two cells.
: NFNROT ( n1 r n2 -- r n2 n1 ) >r nfswap r> swap ; \ ROT, for a float between cells.
: NNFROT ( n1 n2 r -- n2 r n1 ) f>r swap fr> nfswap ; \ ROT, for two cells and a float.

: F> ( r1 r2 -- flag ) fswap f< ; \ True if r1 is greater.
: F<= ( r1 r2 -- flag ) f> not ; \ True unless r1 is greater.
: F>= ( r1 r2 -- flag ) f< not ; \ True unless r1 is less.
: F<> ( r1 r2 -- flag ) f= not ; \ True unless equal.
: F0> ( r -- flag ) fnegate f0< ; \ True if greater than zero.
: F0<= ( r -- flag ) f0> not ; \ True unless greater than zero.
: F0>= ( r -- flag ) f0< not ; \ True unless negative.
: F0<> ( r -- flag ) f0= not ; \ True unless zero.
: FMAX ( r1 r2 -- r ) fover fover f< if fswap then fdrop ; \ The greater.
: FMIN ( r1 r2 -- r ) fover fover f> if fswap then fdrop ; \ The lesser.

private
0 0 fcell cell = .if drop .then fconstant zero-float ( -- r )
: decimal>float ( d power -- r )
  >r 2dup or 0= if 2drop rdrop zero-float exit then
  r> over >r >r dabs r> decimal>magnitude  r> 0< if fnegate then ;
public
: >F ( d -- r ) dpl @ 0 max negate decimal>float  -1 dpl ! ; \ Convert a double that has DPL digits after its point, and reset DPL.
: PACK ( d power -- r ) 16 - decimal>float ; \ Undo UNPACK.
: UNPACK ( r -- d power ) \ Seventeen digits with their sign, and the power of ten of the first.
  fdup f0= if fdrop 0 0 0 exit then
  fdup f0< >r float>binary binary>decimal r> if >r dnegate r> then ;
: FPEXP ( r -- n ) fdup f0= if fdrop 0 else float>binary >wide wide-magnitude then ; \ The binary exponent, for a mantissa from a half up to one.

3141592653589793238. -18 decimal>float fconstant PI ( -- r ) \ Half a turn in radians.
1570796326794896619. -18 decimal>float fconstant PI/2 ( -- r ) \ A quarter turn in radians.
6283185307179586477. -18 decimal>float fconstant 2PI ( -- r ) \ A whole turn in radians.
5729577951308232088. -17 decimal>float fconstant DEG/RAD ( -- r ) \ The degrees in a radian.
private
2. >f fconstant float-two ( -- r )
10. >f fconstant float-ten ( -- r )
fvariable last-float ( -- addr )
variable float-flags ( -- addr )
: float-result ( r -- r ) fdup last-float f! ;
public

variable FPWARN ( -- addr ) \ Holds true if a division by zero prints a warning.
fpwarn on
: F+ ( r1 r2 -- r ) add-floats float-result ; \ Add.
: F- ( r1 r2 -- r ) subtract-floats float-result ; \ Subtract.
: F* ( r1 r2 -- r ) multiply-floats float-result ; \ Multiply.
: F/ ( r1 r2 -- r ) \ Divide; a zero divisor gives the largest float, or infinity.
  fdup f0= if
    fdrop f0< >r largest-float r> if fnegate then  fpwarn @ if ." ...warning fp division by zero " then
  else divide-floats then float-result ;
: F2* ( r -- r' ) fdup f+ ; \ Double.
: F2/ ( r -- r' ) float-two divide-floats float-result ; \ Halve.
: FIX ( r -- n ) fdup int dup>r float subtract-floats fdup add-floats int 1 min -1 max r> + ; \ The nearest integer; halves go away from zero.

: FEQ ( -- flag ) last-float f@ f0= ; \ True if the last arithmetic gave zero.
: FNE ( -- flag ) feq not ; \ True unless the last arithmetic gave zero.
: FLT ( -- flag ) last-float f@ f0< ; \ True if the last arithmetic gave less than zero.
: FGE ( -- flag ) flt not ; \ True unless the last arithmetic gave less than zero.
: FGT ( -- flag ) last-float f@ f0> ; \ True if the last arithmetic gave more than zero.
: FLE ( -- flag ) fgt not ; \ True unless the last arithmetic gave more than zero.
: FVS ( -- flag ) last-float f@ overflowed? ; \ True if the last arithmetic overflowed.
: FVC ( -- flag ) fvs not ; \ True unless the last arithmetic overflowed.
$20000 constant FPOV ( -- mask ) \ The overflow bit in FPSTAT.
: FPSTAT ( -- addr ) \ Holds the 68000 condition codes of the last arithmetic in its high 16 bits.
  flt $80000 and  feq $40000 and or  fvs fpov and or  float-flags !  float-flags ;

: DEG>RAD ( degrees -- radians ) deg/rad divide-floats ; \ Convert an angle to radians.
: RAD>DEG ( radians -- degrees ) deg/rad multiply-floats ; \ Convert an angle to degrees.
: FALOG ( r -- r' ) float-ten fswap f** ; \ Raise ten to the power r.
: FCS ( radians -- sine cosine ) fdup fsin fswap fcos ; \ Both the sine and the cosine.
: FATCS ( sine cosine -- radians ) \ The angle of a point, from -PI to PI.
  fdup f0= if fdrop fdup f0= 0= if f0< >r pi/2 r> if fnegate then then exit then
  fover f0< >r  fdup f0< >r  divide-floats fatan
  r> if pi r@ if fnegate then add-floats then rdrop ;
