\ Saving a program with its dictionary, or with the AUTO.INIT and AUTO.TERM chains.

private
' noop deferred saved-init ( -- )
' noop deferred saved-term ( -- )
' noop deferred release-unsaved ( -- )
create saved-file ( -- addr ) 256 allot

\ AUTO.TERM runs once, even if it ends in an error.
: end-saved ( -- )
  what's saved-term  ' noop is saved-term  execute
  mid-line @ if eol <fastemit> then  release-unsaved ;
variable runs-chains ( -- addr )
: add-term-chain ( -- )
  runs-chains @ if what's release-resources is release-unsaved  ' end-saved is release-resources then ;
' add-term-chain at-prepare

: newest-word ( $name -- xt ) find 0= if drop ' noop then ;
\ As in JForth, the program is saved between AUTO.TERM and AUTO.INIT, so it holds nothing that they manage.
: save-between-chains ( entry saver "file" -- )
  fileword saved-file $move  saved-file c@ 0= if fail" a file name must follow" then
  " AUTO.TERM" newest-word is saved-term  " AUTO.INIT" newest-word is saved-init
  >r >r saved-term r> r>  <flushemit>
  runs-chains on  (initclone) saved-file swap execute (initclone)  runs-chains off  saved-init ;

\ The words that are defined at the prompt may add to the chain.
: newest-term ( -- ) " AUTO.TERM" newest-word execute ;
: start-system ( -- ) ' newest-term is saved-term  start-prompt saved-init command-loop ;
: save-with-room ( xt $file -- )
  #k @ 1 16384 within? 0= if fail" #K must hold from 1 to 16384 kilobytes" then
  dictionarysize @ >r  #k @ 1024 * dictionarysize !  (save-system)  r> dictionarysize ! ;

public
: SAVE-FORTH ( "file" -- ) \ Save a program that has the dictionary and the compiler, and starts at a prompt.
  ' start-system ' save-with-room save-between-chains ;

modern
: KEEP-VOCABULARY ( "vocabulary" -- ) \ Let the executable find and interpret the words of a vocabulary.
  (parse-find) drop  dup ' forth = if drop forth-vocabulary else
    dup does-code ' root does-code - if fail" this word is not a vocabulary" then  >body vlink>vlatest
  then (keep-vocabulary) ;
