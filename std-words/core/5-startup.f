\ How a program starts and ends, and how the image is made ready for it.

variable RETCODE ( -- addr ) \ Holds the program's return code.
variable WBMESSAGE ( -- addr ) \ Holds the Workbench start-up message, or 0 under a Shell.
variable STACKSIZE ( -- addr ) \ Holds the least size in bytes of the executable's data stack.
4096 stacksize !
variable RSTACKSIZE ( -- addr ) \ Holds the least size in bytes of the executable's return stack.
32768 rstacksize !
variable DICTIONARYSIZE ( -- addr ) \ Holds the least size in bytes of the executable's space at HERE.
256 dictionarysize !
' noop deferred USERCLEANUP ( -- ) \ Runs when the program ends normally; set it at run time.
' noop deferred ERRORCLEANUP ( -- ) \ Runs when the program ends by QUIT or ABORT; set it at run time.

private
\ Offsets in the system's structures.
276 constant ThisTask ( -- n )
92 constant pr_MsgPort ( -- n )
152 constant pr_CurrentDir ( -- n )
172 constant pr_CLI ( -- n )
16 constant cli_CommandName ( -- n )
36 constant sm_ArgList ( -- n )

1024 constant line-size ( -- n )
create command-line ( -- addr ) line-size allot
variable first-folder ( -- addr )
variable ending ( -- addr )
' noop deferred (entry) ( -- )
\ Gives back what the program has left open; resident files add to it.
' noop deferred release-resources ( -- )

: this-process ( -- addr ) 4 @ ThisTask + @ ;
: open-dos ( -- )
  4 @ exec_lib !  0" dos.library" call-value exec_lib OldOpenLibrary dos_lib !
  call-value dos_lib Output consoleout !  call-value dos_lib Input consolein ! ;

\ The message must be taken before any DOS call, which would use the same port.
: start-from-workbench ( -- )
  this-process pr_MsgPort + dup call-void exec_lib WaitPort
  call-value exec_lib GetMsg dup wbmessage !
  sm_ArgList + @ @  this-process pr_CurrentDir +  dup @ first-folder !  ! ;
: end-for-workbench ( -- )
  first-folder @ this-process pr_CurrentDir + !
  own-window @ ?dup if call-void dos_lib Close then
  \ Workbench unloads the program as soon as it has the reply, so no other task may run.
  call-void exec_lib Forbid  wbmessage @ call-void exec_lib ReplyMsg ;
\ The input line starts with the program's name, which counts as read.
: take-command-line ( addr n -- )
  this-process pr_CLI + @ cells cli_CommandName + @ cells count >r  command-line r@ cmove
  bl command-line r@ + c!  r> 1+ >r  r@ >in !
  1- line-size r@ - min  dup r@ + #tib !  command-line r> + swap cmove ;

: first-to-end? ( -- flag ) ending @ 0=  ending on ;
: shut-down ( -- code )
  mid-line @ if eol <fastemit> then  release-resources
  wbmessage @ if end-for-workbench then
  dos_lib @ call-void exec_lib CloseLibrary  retcode @ ;
: end-normally ( -- code ) first-to-end? if usercleanup then shut-down ;
\ Starting from an empty stack spares every word that can QUIT from keeping its own in memory.
: end-in-error ( ... -- ) sp! first-to-end? if errorcleanup then shut-down (terminate) ;
: (start) ( command-line length -- code )
  this-process pr_CLI + @ if take-command-line else 2drop start-from-workbench then
  open-dos (entry) end-normally ;

variable abort-message ( -- addr )
: (finish-loading) ( -- ) <flushemit> ;
: stop-loading ( -- )
  abort-message @ ?dup if count (fail) then  fail" the source ran QUIT or ABORT while loading" ;
public

: BYE ( -- ) loading? if 0 else end-normally then (terminate) ; \ End the program, or the loading.
: (QUIT) ( -- ) loading? if stop-loading then end-in-error ; \ End the program through ERRORCLEANUP.
' (quit) deferred QUIT ( -- ) \ Give up: ends the program, or fails the build. Deferred.
: (ABORT) ( -- ) quit ; \ Run QUIT.
' (abort) deferred ABORT ( -- ) \ Give up after an error. Deferred.
: (?ABORT") ( x -- ) \ Unless x is zero, print the string that follows in the code, and ABORT.
  swap if  loading? if dup abort-message ! then  >newline $type abort  else drop then ; takes-text
: ABORT" ( x "text" -- ) \ Unless x is zero, print the text on a new line and ABORT.
  compiling? if ' (?abort") text-for else parse-string rot if (fail) then 2drop then ; immediate
: DEFER ( "name" -- ) ' quit deferred ; \ Define a word whose action IS sets; at first it runs QUIT.

private
: (unavailable) ( nfa -- )
  >newline count 31 and type ."  works only while compiling" cr  20 retcode !  end-in-error ;

\ A list of words that reset what must not pass from the compiler into the executable.
variable prepare-hooks ( -- addr )
: at-prepare ( xt -- ) (new-data) here prepare-hooks @ , prepare-hooks ! , ;
: run-prepare-hooks ( -- ) prepare-hooks begin @ ?dup while dup>r cell+ @ execute r> repeat ;
: new-block ( size -- addr ) (new-data) here swap even-up 2dup erase allot ;
\ In Kickstart 1.3 each DOS call alone takes 1500 bytes.
4096 constant least-return-stack ( -- n )
\ The slack above the top lets a program read a little below its stack, as it can in JForth.
\ The 64 bytes at each end of the block are guards, which the emulator watches.
: new-stack ( size -- top ) even-up 64 + dup 128 + new-block + ;

: (prepare-executable) ( xt -- start data-top return-top saved-stack )
  is (entry)  run-prepare-hooks <flushemit>
  ' noop is usercleanup  ' noop is errorcleanup
  output-buffer output-size erase  mid-line off  out off  own-window off  retcode off
  consoleout off  consolein off  dos_lib off  exec_lib off  abort-message off
  decimal  csp off  fblk off  skip-word? off  #tib off  >in off  command-line 'tib !
  ' (start)
  stacksize @ 16384 max new-stack dup s0 !
  rstacksize @ least-return-stack max new-stack dup r0 !
  cell new-block
  dictionarysize @ 1024 + new-block  (new-data)  dp ! ;

open-dos
