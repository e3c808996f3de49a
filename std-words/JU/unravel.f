\ Shows the calls in progress. An executable has no names, so there it shows numbers.

: .FROM-OR. ( x -- ) \ Print the name of the word that holds an address, or else x in hexadecimal.
  loading? if dup (>name) ?dup if id. space drop exit then then .hex ;
: UNRAVEL ( -- ) \ Print the return stack, innermost call first.
  >newline r0 @ rp@ do i @ .from-or. cr? cell +loop ;

private
variable unravelling ( -- addr )
' (quit) deferred quit-after-unravel ( -- )
public
: (UNRAVEL-QUIT) ( -- ) unravel quit-after-unravel ; \ UNRAVEL, then what QUIT did before.
: START.UNRAVEL.QUIT ( -- ) \ Make QUIT run UNRAVEL first.
  unravelling @ 0= if what's quit is quit-after-unravel  ' (unravel-quit) is quit  unravelling on then ;
: STOP.UNRAVEL.QUIT ( -- ) unravelling @ if what's quit-after-unravel is quit  unravelling off then ; \ Give QUIT its former action.
if.forgotten stop.unravel.quit
