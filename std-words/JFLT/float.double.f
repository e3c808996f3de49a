\ IEEE double precision, in two cells with the sign and exponent on top.

anew FP-DEFINITIONS ( -- ) \ Marks the floating-point words, of either precision.
include jflt:decimal
: DIEEE ( -- ) ; \ Defined if floats are IEEE doubles.
8 constant FCELL ( -- n ) \ The size of a float in bytes.
15 constant F#PLACES ( -- n ) \ How many digits of a float count.

: F@ ( addr -- r ) d@ ; \ Fetch a float.
: F! ( r addr -- ) d! ; \ Store a float.
: FCONSTANT ( r "name" -- ) >r >r : r> r> [compile] dliteral [compile] ; ; \ Define a word that pushes r.
: FDROP ( r -- ) 2drop inline ; \ Discard a float.
: FDUP ( r -- r r ) 2dup inline ; \ Copy a float.
: FSWAP ( r1 r2 -- r2 r1 ) 2swap ; \ Exchange two floats.
: FOVER ( r1 r2 -- r1 r2 r1 ) 2over ; \ Copy the second float.
: FNSWAP ( r n -- n r ) -rot inline ; \ Exchange a float and the cell above it.
: NFSWAP ( n r -- r n ) rot inline ; \ Exchange a cell and the float above it.
: F>R ( r -- ) >r >r inline ; \ Move a float to the return stack.
: FR> ( -- r ) r> r> inline ; \ Move a float from the return stack.
: FR@ ( -- r ) r@ 1 rpick inline ; \ Copy a float from the return stack.

: FABS ( r -- r' ) $7FFFFFFF and ; \ The absolute value.
: F0= ( r -- flag ) fabs or 0= ; \ True if zero.
: FNEGATE ( r -- r' ) 2dup or if $80000000 xor then ; \ Change the sign.
private
\ An integer that is ordered as the floats are.
: float-rank ( r -- d ) dup 0< if fabs dnegate then ;
public
: F0< ( r -- flag ) float-rank nip 0< ; \ True if negative.
: F< ( r1 r2 -- flag ) float-rank 2swap float-rank 2swap d< ; \ True if r1 is less.
: F= ( r1 r2 -- flag ) float-rank 2swap float-rank d= ; \ True if equal.

private
12 constant plain-exponent-limit ( -- n )
$7FF00000 constant infinite-exponent ( -- mask )
: largest-float ( -- r ) 0 infinite-exponent ;
: overflowed? ( r -- flag ) fabs nip infinite-exponent >= ;
: float-name ( r -- $name | 0 )
  2dup overflowed? if $FFFFF and or if " NaN" else " Infinity" then else 2drop 0 then ;
: float>binary ( r -- ud exponent ) fabs dup 20 -shift 1 max 1- dup>r 20 +shift -  r> 1074 - ;
\ The leading bit of the mantissa adds one to the exponent field, and a denormal number has none.
: decimal>magnitude ( ud power -- r )
  53 -1074 decimal>binary 1074 +  dup 2045 > if drop 2drop largest-float else 20 +shift + then ;

\ The libraries take and give the high half first.
: both-high-first ( r1 r2 -- high1 low1 high2 low2 ) swap 2swap swap 2swap ;
: add-floats ( r1 r2 -- r ) both-high-first dcall mathieeedoubbas_lib IEEEDPAdd swap ;
: subtract-floats ( r1 r2 -- r ) both-high-first dcall mathieeedoubbas_lib IEEEDPSub swap ;
: multiply-floats ( r1 r2 -- r ) both-high-first dcall mathieeedoubbas_lib IEEEDPMul swap ;
: divide-floats ( r1 r2 -- r ) both-high-first dcall mathieeedoubbas_lib IEEEDPDiv swap ;
: open-arithmetic ( -- ) mathieeedoubbas? ;
: function-argument ( r -- high low ) mathieeedoubtrans? swap ;
public
: OPEN-MATHLIBS ( -- ) mathieeedoubbas? mathieeedoubtrans? ; \ Open the libraries for arithmetic and for functions.
: CLOSE-MATHLIBS ( -- ) -mathieeedoubtrans -mathieeedoubbas ; \ Close the mathematical libraries.
: FLOAT ( n -- r ) dcall mathieeedoubbas_lib IEEEDPFlt swap ; \ Convert an integer.
: INT ( r -- n ) swap call mathieeedoubbas_lib IEEEDPFix ; \ Convert to an integer, rounding toward zero.

: F** ( r1 r2 -- r ) swap 2swap function-argument dcall mathieeedoubtrans_lib IEEEDPPow swap ; \ Raise r1 to the power r2.
: FSQRT ( r -- r' ) function-argument dcall mathieeedoubtrans_lib IEEEDPSqrt swap ; \ The square root.
: FLN ( r -- r' ) function-argument dcall mathieeedoubtrans_lib IEEEDPLog swap ; \ The natural logarithm.
: FLOG ( r -- r' ) function-argument dcall mathieeedoubtrans_lib IEEEDPLog10 swap ; \ The logarithm to base ten.
: FALN ( r -- r' ) function-argument dcall mathieeedoubtrans_lib IEEEDPExp swap ; \ Raise e to the power r.
: FSIN ( radians -- r ) function-argument dcall mathieeedoubtrans_lib IEEEDPSin swap ; \ The sine.
: FCOS ( radians -- r ) function-argument dcall mathieeedoubtrans_lib IEEEDPCos swap ; \ The cosine.
: FTAN ( radians -- r ) function-argument dcall mathieeedoubtrans_lib IEEEDPTan swap ; \ The tangent.
: FASIN ( r -- radians ) function-argument dcall mathieeedoubtrans_lib IEEEDPAsin swap ; \ The inverse sine.
: FACOS ( r -- radians ) function-argument dcall mathieeedoubtrans_lib IEEEDPAcos swap ; \ The inverse cosine.
: FATAN ( r -- radians ) function-argument dcall mathieeedoubtrans_lib IEEEDPAtan swap ; \ The inverse tangent.
: FSINH ( r -- r' ) function-argument dcall mathieeedoubtrans_lib IEEEDPSinh swap ; \ The hyperbolic sine.
: FCOSH ( r -- r' ) function-argument dcall mathieeedoubtrans_lib IEEEDPCosh swap ; \ The hyperbolic cosine.
: FTANH ( r -- r' ) function-argument dcall mathieeedoubtrans_lib IEEEDPTanh swap ; \ The hyperbolic tangent.

: DIEEE->FFP ( r -- ffp ) \ Convert to the nearest FFP number.
  dup 0< 128 and >r  fabs $10000000 0 d+  dup 20 -shift 958 - >r
  11 +shift swap 21 -shift or  $80000000 or -256 and
  r@ 127 > if drop $FFFFFF7F else r@ or then  r> 0> swap r> or and ;
: FFP->DIEEE ( ffp -- r ) \ Convert an FFP number.
  dup 8 -shift 0= if drop 0 0 exit then
  dup -256 and 21 +shift  swap dup 2* 12 -shift  over 127 and 958 + 20 +shift or  swap 128 and 24 +shift or ;

include jflt:float-words
include jflt:float-output
include jflt:float-input
