\ Motorola Fast Floating Point, in one cell: 24 bits of mantissa, the sign, then the exponent plus 64.

anew FP-DEFINITIONS ( -- ) \ Marks the floating-point words, of either precision.
include jflt:decimal
: FFP ( -- ) ; \ Defined if floats are FFP.
4 constant FCELL ( -- n ) \ The size of a float in bytes.
7 constant F#PLACES ( -- n ) \ How many digits of a float count.

: F@ ( addr -- r ) @ ; \ Fetch a float.
: F! ( r addr -- ) ! ; \ Store a float.
: FCONSTANT ( r "name" -- ) constant ; \ Define a word that pushes r.
: FDROP ( r -- ) drop inline ; \ Discard a float.
: FDUP ( r -- r r ) dup inline ; \ Copy a float.
: FSWAP ( r1 r2 -- r2 r1 ) swap inline ; \ Exchange two floats.
: FOVER ( r1 r2 -- r1 r2 r1 ) over inline ; \ Copy the second float.
: FNSWAP ( r n -- n r ) swap inline ; \ Exchange a float and the cell above it.
: NFSWAP ( n r -- r n ) swap inline ; \ Exchange a cell and the float above it.
: F>R ( r -- ) >r inline ; \ Move a float to the return stack.
: FR> ( -- r ) r> inline ; \ Move a float from the return stack.
: FR@ ( -- r ) r@ inline ; \ Copy a float from the return stack.

: F0= ( r -- flag ) 8 -shift 0= ; \ True if zero.
: FABS ( r -- r' ) -129 and ; \ The absolute value.
: FNEGATE ( r -- r' ) dup if 128 xor then ; \ Change the sign.
private
\ An integer that is ordered as the floats are.
: float-rank ( r -- n ) dup 8 -shift  over 127 and 24 +shift or  swap 128 and if negate then ;
public
: F0< ( r -- flag ) 128 and 0> ; \ True if negative.
: F< ( r1 r2 -- flag ) float-rank swap float-rank > ; \ True if r1 is less.
: F= ( r1 r2 -- flag ) = ; \ True if equal.

private
9 constant plain-exponent-limit ( -- n )
$FFFFFF7F constant largest-float ( -- r )
: overflowed? ( r -- flag ) fabs largest-float = ;
: float-name ( r -- $name | 0 ) drop 0 ;
: float>binary ( r -- ud exponent ) dup 8 -shift 0 rot 127 and 88 - ;
: decimal>magnitude ( ud power -- r )
  24 -87 decimal>binary nip  over 24 -shift if 1+ swap u2/ swap then  88 +
  dup 127 > if 2drop largest-float exit then
  over 23 -shift if swap 8 +shift or else 2drop 0 then ;

: add-floats ( r1 r2 -- r ) swap call mathffp_lib SPAdd ;
: subtract-floats ( r1 r2 -- r ) swap call mathffp_lib SPSub ;
: multiply-floats ( r1 r2 -- r ) swap call mathffp_lib SPMul ;
: divide-floats ( r1 r2 -- r ) swap call mathffp_lib SPDiv ;
: open-arithmetic ( -- ) mathffp? ;
public
: OPEN-MATHLIBS ( -- ) mathffp? mathtrans? ; \ Open the libraries for arithmetic and for functions.
: CLOSE-MATHLIBS ( -- ) -mathtrans -mathffp ; \ Close the mathematical libraries.
: FLOAT ( n -- r ) call mathffp_lib SPFlt ; \ Convert an integer.
: INT ( r -- n ) call mathffp_lib SPFix ; \ Convert to an integer, rounding toward zero.

: F** ( r1 r2 -- r ) swap mathtrans? call mathtrans_lib SPPow ; \ Raise r1 to the power r2.
: FSQRT ( r -- r' ) mathtrans? call mathtrans_lib SPSqrt ; \ The square root.
: FLN ( r -- r' ) mathtrans? call mathtrans_lib SPLog ; \ The natural logarithm.
: FLOG ( r -- r' ) mathtrans? call mathtrans_lib SPLog10 ; \ The logarithm to base ten.
: FALN ( r -- r' ) mathtrans? call mathtrans_lib SPExp ; \ Raise e to the power r.
: FSIN ( radians -- r ) mathtrans? call mathtrans_lib SPSin ; \ The sine.
: FCOS ( radians -- r ) mathtrans? call mathtrans_lib SPCos ; \ The cosine.
: FTAN ( radians -- r ) mathtrans? call mathtrans_lib SPTan ; \ The tangent.
: FASIN ( r -- radians ) mathtrans? call mathtrans_lib SPAsin ; \ The inverse sine.
: FACOS ( r -- radians ) mathtrans? call mathtrans_lib SPAcos ; \ The inverse cosine.
: FATAN ( r -- radians ) mathtrans? call mathtrans_lib SPAtan ; \ The inverse tangent.
: FSINH ( r -- r' ) mathtrans? call mathtrans_lib SPSinh ; \ The hyperbolic sine.
: FCOSH ( r -- r' ) mathtrans? call mathtrans_lib SPCosh ; \ The hyperbolic cosine.
: FTANH ( r -- r' ) mathtrans? call mathtrans_lib SPTanh ; \ The hyperbolic tangent.

include jflt:float-words
include jflt:float-output
include jflt:float-input
