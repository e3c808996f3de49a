\ The prompt of an executable that keeps a dictionary.

private
: input-ended? ( -- flag ) reads-past-end @ 0> ;
: read-commands ( -- )
  command-line 'tib !  fblk off
  begin input-ended? 0= while
    query  out off  interpret  #tib @ input-ended? 0= or  compiling? 0= and if say-ok then
  repeat bye ;
\ AFTER-CODE ends whatever the broken definition had begun, such as its locals.
: restart-prompt ( -- )
  rp!  try-frame off  1 #times !  #saved-input off  #leaves off  skip-word? off  ending off
  thrown @ if thrown off  retcode off then
  compiling? if state off after-code then  >newline read-commands ;
: start-prompt ( -- )
  loading? if fail" COMMAND-LOOP works only in an executable" then  ' restart-prompt is resume-prompt ;

modern
: COMMAND-LOOP ( -- ) \ Interpret the command line, then each line of input until it ends; QUIT and errors come back here.
  start-prompt interpret  >newline read-commands ;
