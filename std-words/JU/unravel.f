\ Shows the calls in progress. An executable has no names, so there it shows numbers.

: .FROM-OR. ( x -- ) \ Print the name of the word that holds an address, or else x in hexadecimal.
  loading? if dup (>name) ?dup if id. space drop exit then then .hex ;
: UNRAVEL ( -- ) \ Print the return stack, innermost call first.
  >newline r0 @ rp@ do i @ .from-or. cr? cell +loop ;

private
variable unravelling ( -- addr )
\ Holds whichever of the two actions QUIT does not have at present.
' noop deferred other-quit ( -- )
: set-unravelling ( flag -- )
  dup unravelling @ - if what's quit what's other-quit is quit is other-quit then  unravelling ! ;
public
: (UNRAVEL-QUIT) ( -- ) unravel  unravelling @ if other-quit else (quit) then ; \ UNRAVEL, then what QUIT did before.
' (unravel-quit) is other-quit
: START.UNRAVEL.QUIT ( -- ) true set-unravelling ; \ Make QUIT run UNRAVEL first.
: STOP.UNRAVEL.QUIT ( -- ) false set-unravelling ; \ Give QUIT its former action.
if.forgotten stop.unravel.quit
