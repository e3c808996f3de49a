\ Definitions that set a deferred word by their name alone.

anew TASK-NEWCOLON ( -- ) \ Marks this file.

private
create deferred-name ( -- addr ) 32 allot
: named-deferred ( nfa -- xt | 0 )
  nfacount 2dup 4 min " IS->" same-name? 0= if 2drop 0 exit then
  4 /string deferred-name lplace  deferred-name find if dup isdefered? and else drop 0 then ;
public
: : ( "name" -- ) \ Start a definition; one called IS->NAME becomes the action of the deferred word NAME.
  :  (last) @ named-deferred ?dup if (last) @ name> swap >body ! then ;
