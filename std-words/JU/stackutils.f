\ Stacks in allocated blocks, used as arrays that grow and can be kept sorted.

anew TASK-STACKUTILS ( -- ) \ Marks this file.

: TERM ( -- ) ; \ Does nothing; the end of a chain of redefinitions.
variable INITIALSIZE ( -- addr ) \ Holds the first size in bytes of a DYNAMICSTACK declared with size 0.
1024 initialsize !
: GETINITIALSIZE ( -- n ) initialsize @ ; \ What INITIALSIZE holds.
: STACK_ALLOC_ERR? ( block|0 -- block ) check-allocated ; \ QUIT if an allocation has failed.

private
: stack-cell ( index block -- addr )
  2dup freecell u< 0= if " The index is outside the stack!" give-up then  swap cells + ;
public

: STACK@ ( index block -- x ) stack-cell @ ; \ Fetch a cell of a stack, counting from 0.
: STACK! ( x index block -- ) stack-cell ! ; \ Store a cell of a stack.
: ENLARGE? ( var bytes -- ) \ Move a stack to a larger block unless it holds that many bytes.
  over @ sizemem over < if
    over @ >r  1023 + -1024 and over move-stack  r> swap @ track-move
  else 2drop then ;
: STACKINSERT ( x index var -- ) \ Put x before a cell of a stack, or at its end.
  dup dup @ freebyte cell+ enlarge?  @ >r  cell r@ freebytea +!
  r@ stack-cell  dup dup cell+  r> dup freebyte + over - move  ! ;
: STACKREMOVE ( index var -- ) @ tuck stack-cell swap remove-cell ; \ Remove a cell of a stack.
: STACKLOCATE ( x var -- index ) \ Where x is, or belongs, in a sorted stack.
  @ >r  0 r@ freecell begin 2dup < while
    2dup + u2/  dup cells r@ + @ 4 pick < if 1+ rot drop swap else nip then
  repeat  drop nip rdrop ;
: STACKFIND ( x var -- index found? ) \ Like STACKLOCATE, and says whether x is there.
  2dup stacklocate >r  @ r@ over freecell < if r@ cells + @ = else 2drop false then  r> swap ;
: STACKFINDREMOVE ( x var -- ) tuck stackfind if swap stackremove else 2drop then ; \ Remove x from a sorted stack, if it is there.
: FREESTACK ( var -- ) freevar ; \ Free a stack and clear its variable.
: GETSTACKVAR ( size var -- var ) \ Allocate a stack into a variable unless it holds one.
  tuck @ if drop else memf_public memf_clear or swap allocblock? over ! then ;

private
: stack-variable ( body -- var ) dup cell+ @ dup 0= if drop getinitialsize then  swap @ getstackvar ;
: stack-opener ( size var "name" -- ) create , , does> stack-variable ;
: stack-base ( body "name" -- ) create , does> @ stack-variable @ ;
public

: DYNAMICSTACK ( size "name" -- ) \ Define NAMEVAR, a variable; NAME, which allocates a stack into it and gives it; and NAMEBASE, the block.
  parse-stem  " VAR" next-name-ends-in variable  here cell-
  " " next-name-ends-in stack-opener  here 8 -
  " BASE" next-name-ends-in stack-base ;
