\ CATCH and THROW. While loading the kernel does the work, since it must also close files.
\ In an executable CATCH is classic, so the stack below it is in memory, and a THROW can drop all the rest.

private
variable try-frame ( -- addr )
variable thrown ( -- addr )
variable abort-text ( -- addr )
: reset-exceptions ( -- ) try-frame off  thrown off  abort-text off ;
' reset-exceptions at-prepare

: abort-reason ( n -- addr n ) -2 = abort-text @ and dup if count else 0 then ;
: report-uncaught ( -- )
  >newline thrown @ abort-reason dup if type else 2drop ." Uncaught exception " decimal thrown @ n>text type then cr
  retcode @ 0= if 20 retcode ! then  end-in-error ;

\ Only CATCH sets this, so a program without it has no unwinding for the optimiser to allow for.
' noop deferred unwind-to-catch ( -- )
\ These two never have more than one item, which stays in its register: the cells of the real stack are untouched.
: return-from-try ( -- ) try-frame @ if try-frame @ set-rp then ;
\ Starting from an empty stack spares every word that can THROW from keeping its own in memory.
: raise ( ... -- ) sp! unwind-to-catch report-uncaught ;
: throw-now ( n -- ) loading? if dup abort-reason (throw) else thrown ! raise then ;

: try-token ( ... xt -- ... ) rp@ try-frame !  execute  thrown off ;
\ Opening a frame pushes the locals pointer, and closing it pops that. A loop does so for the loop registers.
: frame-start ( -- ) 0 (frame,) ; immediate
: frame-end ( -- ) (unframe,) ; immediate
: catch-at-run-time ( ... xt -- ... n )
  ' return-from-try is unwind-to-catch
  try-frame @ >r  0 0 (do)  frame-start r@ frame-end >r
  sp@ >r  try-token  thrown @ if r> set-sp drop else rdrop then
  r> frame-start rdrop >r frame-end  loop-drop  r> try-frame !  thrown @ ;
: catch-while-loading ( ... xt -- ... n ) #saved-input @ >r (catch) r> over if #saved-input ! else drop then ;

: (abort-with) ( x -- ) swap if abort-text ! -2 throw-now else drop then ; takes-text

modern
: CATCH ( ... xt -- ... 0 | ... n ) \ Run xt; if it THROWs n, go back to the present depth and give n.
  loading? if catch-while-loading else catch-at-run-time then ;
: THROW ( n -- ) dup if throw-now else drop then ; \ Unless n is zero, return from the newest CATCH, or else end the program.
: ABORT ( -- ) -1 throw-now ; \ THROW -1.
: ABORT" ( x "text" -- ) ?comp ' (abort-with) text-for ; immediate \ Unless x is zero, THROW -2; the text is printed if nothing catches it.
