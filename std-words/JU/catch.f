\ JForth's own CATCH{ and THROW, which are not the standard's.
\ CATCH{ leaves on the return stack the outer handler, A2, a flag and the loop registers. The return
\ address of the call made between the braces comes next, and THROW returns through it.

anew TASK-CATCH ( -- ) \ Marks this file.

private
variable catch-frame ( -- addr )
' quit deferred abort-before-catch ( -- )
: locals-base ( -- addr ) [ $2D07 w, $2E0A w, ] ; \ move.l d7,-(a6)  move.l a2,d7
: set-locals-base ( addr -- ) [ $2447 w, $2E1E w, ] ; \ movea.l d7,a2  move.l (a6)+,d7
\ Entering a loop saves the loop registers; starting it at I keeps I as it is.
: save-loop ( -- ) i dup (do) inline ;
public

: CATCH{ ( -- ) catch-frame @ >r  locals-base >r  false >r  save-loop  rp@ catch-frame ! inline ; \ Start code whose calls may THROW.
: }CATCH? ( -- flag ) loop-drop r> rdrop r> catch-frame ! inline ; \ End it; true after a THROW.
: THROW ( -- n ) \ Return from the call made inside the innermost CATCH{, leaving the number of return stack cells dropped.
  catch-frame @ 0= if >newline ." THROW not caught!" cr quit then
  catch-frame @ rp@ - cell/  catch-frame @ cell- @
  catch-frame @ set-rp loop-drop  rdrop r@ set-locals-base  true >r  save-loop >r ;
: CATCH.ABORT.OFF ( -- ) what's abort ' throw = if what's abort-before-catch is abort then ; \ Give ABORT its former action.
: CATCH.ABORT.ON ( -- ) catch.abort.off  what's abort is abort-before-catch  ' throw is abort ; \ Make ABORT run THROW.
if.forgotten catch.abort.off
