\ Forward jumps to the error handler at the end of a word.

anew TASK-GOTO_ERROR ( -- ) \ Marks this file.

private
256 constant max-gotos ( -- n )
create goto-marks ( -- addr ) max-gotos cells allot
variable #gotos ( -- addr )
variable gotos-watched ( -- addr )
' noop deferred after-gotos ( -- )

: check-gotos ( -- )
  gotos-watched off  what's after-gotos is after-code  after-gotos
  #gotos @ if #gotos off  fail" this word has a GOTO.ERROR but no ERROR: after it" then ;
: add-goto ( mark -- )
  #gotos @ max-gotos = if fail" a word cannot have more than 256 GOTO.ERRORs" then
  goto-marks #gotos @ cells + !  1 #gotos +!
  gotos-watched @ 0= if
    gotos-watched on  what's after-code is after-gotos  ' check-gotos is after-code
  then ;
public

: GOTO.ERROR ( -- ) \ Jump to ERROR:, out of any DO loops.
  ?comp  do-loop-nest @ 0 do compile loop-drop loop  compile branch here add-goto ; immediate
: ?GOTO.ERROR ( x -- ) [compile] if [compile] goto.error [compile] then ; immediate \ GOTO.ERROR unless x is zero.
: ERROR: ( -- ) \ Where GOTO.ERROR leads; the code before it runs on into it.
  ?comp  #gotos @ 0 do goto-marks i cells + @ forward loop  #gotos off ; immediate
