\ Blocks of system memory, and stacks kept in them.
\ Below a block lie two cells: its fill counter, then its size.

1 constant MEMF_PUBLIC ( -- n ) \ Memory type: other tasks may use it.
2 constant MEMF_CHIP ( -- n ) \ Memory type: the custom chips can reach it.
4 constant MEMF_FAST ( -- n ) \ Memory type: not chip memory.
$10000 constant MEMF_CLEAR ( -- n ) \ Memory type: filled with zeros.
$20000 constant MEMF_LARGEST ( -- n ) \ For AvailMem: ask for the largest free block.
variable TRACKING ( -- addr ) \ Holds true if the executable is to release its memory, files and libraries as it ends.

: SIZEMEM ( block -- n ) cell- @ ; \ The size that a block was allocated with.
: FREEBYTEA ( block -- addr ) 8 - ; \ The address of a block's fill counter.
: FREEBYTE ( block -- n ) freebytea @ ; \ A block's fill counter, in bytes.
: FREECELL ( block -- n ) freebyte 2 (ashift-right) ; \ A block's fill counter, in cells.
: MEMCELLS? ( block|0 -- n ) dup if freecell then ; \ Like FREECELL, and 0 for no block.
: PUSH ( x block -- ) tuck dup freebyte + !  cell swap freebytea +! ; \ Add a cell to a block; there must be room.
: POP ( block -- x ) -4 over freebytea +!  dup freebyte + @ ; \ Take the newest cell from a block.

: XALLOCBLK ( type size -- block|0 ) \ Like ALLOCBLOCK, but TRACKING never releases the block.
  dup 0< if 2drop 0 exit then
  tuck 8 + swap call-value exec_lib AllocMem
  dup if  dup off  tuck cell+ !  8 +  else nip then ;
: XFREEBLK ( block -- ) dup freebytea swap sizemem 8 + call-void exec_lib FreeMem ; \ Free a block from XALLOCBLK.

private
: give-up ( $message -- ) loading? if ($fail) then >newline $type quit ;
: check-allocated ( block|0 -- block ) dup 0= if " Not enough memory!" give-up then ;

1024 constant stack-step ( -- n )
: move-stack ( size var -- )
  >r memf_clear swap xallocblk check-allocated  r@ @ if
    r@ @ freebyte over freebytea !  r@ @ over dup freebyte move  r@ @ xfreeblk
  then r> ! ;
: add-to-stack ( x var -- )
  dup @ if
    dup @ dup sizemem swap freebyte cell+ < if dup @ sizemem stack-step + over move-stack then
  else stack-step over move-stack then  @ push ;
: remove-cell ( addr block -- )
  -4 over freebytea +!  dup freebyte + over - >r  dup cell+ swap r> move ;
: newest-match ( x block -- addr|0 )
  tuck dup freebyte + begin
    cell-  dup 3 pick u< if drop 2drop 0 exit then
  2dup @ = until nip nip ;
: remove-from-stack ( x var -- found? )
  tuck @ dup if newest-match else nip then  dup 0= if nip exit then
  over @ remove-cell  dup @ freebyte 0= if dup @ xfreeblk off else drop then true ;

\ A copy of TRACKING that no program can change, so that all this is stripped when it is off.
variable is-tracking ( -- addr )
: track ( x var -- ) is-tracking @ if add-to-stack else 2drop then ;
: untrack-once ( x var -- ) is-tracking @ if remove-from-stack drop else 2drop then ;
: untrack ( x var -- ) is-tracking @ if begin 2dup remove-from-stack 0= until then 2drop ;
: newest-tracked ( var -- x|0 ) @ dup if dup freebyte + cell- @ then ;

variable tracked-blocks ( -- addr )
: track-move ( old|0 new|0 -- )
  2dup = if 2drop exit then
  swap tracked-blocks untrack  dup if tracked-blocks track else drop then ;
public

: ALLOCBLOCK ( type size -- block|0 ) xallocblk 0 over track-move ; \ Allocate system memory.
: ALLOCBLOCK? ( type size -- block ) allocblock check-allocated ; \ Allocate system memory, or report the lack and QUIT.
: FREEBLOCK ( block -- ) dup tracked-blocks untrack xfreeblk ; \ Give a block back to the system.
: FREEVAR ( var -- ) dup @ if dup @ freeblock then off ; \ Free the block in a variable, if any, and clear the variable.
: FREEBLOCKS ( block -- ) dup freebyte over + swap do i @ freeblock cell +loop ; \ Free the blocks that a stack lists.
: @&FREEBLOCKS ( var -- ) dup @ if dup @ freeblocks then freevar ; \ Free the blocks that a variable's stack lists, and the stack.
: MARKFREEBLOCK ( block -- ) tracked-blocks track ; \ With TRACKING on, have a block freed when the program ends.
: UNMARKFREEBLOCK ( block -- ) tracked-blocks untrack-once ; \ Undo MARKFREEBLOCK.

: +STACK ( x var -- ) \ Add a cell to the stack in a variable, allocating or enlarging it as needed.
  dup @ >r  tuck add-to-stack  r> swap @ track-move ;
: -STACK ( x var -- ) \ Remove the newest x from the stack in a variable; free the stack if that empties it.
  dup @ >r  tuck remove-from-stack drop  r> swap @ track-move ;

: (ALLOCSTRUCT) ( size -- block|0 ) memf_clear swap allocblock ; \ Allocate zeroed memory.
: ALLOCSTRUCT ( "structure" -- block|0 ) \ Allocate a zeroed structure; FREEBLOCK frees it.
  [compile] sizeof() ' (allocstruct) now-or-later ; immediate

private
\ Files and libraries are released first, because their words chain on after these.
what's release-resources deferred release-before-blocks ( -- )
: release-blocks ( -- )
  is-tracking @ if begin tracked-blocks newest-tracked dup while freeblock repeat drop then
  release-before-blocks ;
' release-blocks is release-resources
: start-tracking ( -- ) tracking @ is-tracking ! ;
' start-tracking at-prepare
