\ Source files in an executable that keeps a dictionary. A word named twin:NAME takes NAME's place there.
\ A file is read whole into a block of memory, which FBLK points to, and its lines are used in place.

private
variable newest-source ( -- addr )
create source-path ( -- addr ) 258 allot
: source-size ( source -- addr ) cell+ ;
: source-next ( source -- addr ) 8 + ;
: source-line# ( source -- addr ) 12 + ;
: source-name ( source -- $name ) 16 + ;
272 constant source-head ( -- n )
: source-end ( source -- addr ) dup source-size @ + ;

: close-source ( -- )
  newest-source @ dup @ newest-source !  dup source-size @ call-void exec_lib FreeMem ;
: close-sources ( source | 0 -- ) begin dup newest-source @ - while close-source repeat drop ;
: new-source ( length -- source | 0 )
  source-head + dup 0 call-value exec_lib AllocMem  dup 0= if nip exit then
  >r r@ source-size !  newest-source @ r@ !  r@ newest-source !
  r@ source-head + r@ source-next !  r@ source-line# off  source-path r@ source-name $move  r> ;
: fill-source ( file -- ok? )
  dup 0 1 call-value dos_lib Seek drop  dup 0 -1 call-value dos_lib Seek
  dup 0< if 2drop false exit then
  dup new-source dup 0= if nip nip exit then
  source-next @ swap dup>r call-value dos_lib Read r> =  dup 0= if close-source then ;
: open-source ( $name -- )
  source-path $move  source-path +null
  source-path 1+ 1005 call-value dos_lib Open
  dup if dup fill-source swap call-void dos_lib Close then
  0= if source-path count " cannot be read" count -38 complain then ;

: twin:(REFILL) ( -- flag )
  fblk @ dup 0= if exit then  >r
  r@ source-next @  dup r@ source-end u< 0= if drop rdrop false exit then
  dup 'tib !  dup begin dup r@ source-end u< while dup c@ eol - while 1+ repeat then
  dup 1+ r@ source-next !  swap - #tib !  >in off  1 r> source-line# +!  true ;
: twin:$INCLUDE ( ... $name -- ... )
  0 newest-source begin @ dup while swap 1+ swap repeat drop  32 = if fail" files are nested too deeply" then
  open-source  tib >r  #tib @ >r  >in @ >r  fblk @ >r
  newest-source @ fblk !  begin (refill) while interpret repeat  close-source
  r> fblk !  r> >in !  r> #tib !  r> 'tib ! ;

: twin:CATCH ( ... xt -- ... n )
  tib >r  #tib @ >r  >in @ >r  fblk @ >r  newest-source @ >r  #saved-input @ >r
  catch-at-run-time dup if
    r> #saved-input !  r> close-sources  r> fblk !  r> >in !  r> #tib !  r> 'tib !
  else rdrop rdrop rdrop rdrop rdrop rdrop then ;

\ COMMAND-LOOP sets this, and then errors no longer end the program.
' noop deferred resume-prompt ( -- )
: abandon-sources ( -- )
  begin newest-source @ while
    >newline ."   in " newest-source @ dup source-name $type ." , line " source-line# @ .decimal cr
    close-source
  repeat ;
: twin:end-in-error ( ... -- )
  sp! abandon-sources resume-prompt  first-to-end? if errorcleanup then shut-down (terminate) ;

' noop deferred release-others ( -- )
: release-sources ( -- ) 0 close-sources  release-others ;
: (prepare-dictionary) ( -- )
  what's release-resources is release-others  ' release-sources is release-resources
  here first-free !  here dictionarysize @ + dplimit !
  prepare-hooks off  last-forget off  fence off  blk off ;
