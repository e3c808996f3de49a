\ JForth's ways to save a program. Here the command line names the file, and the source only the entry.

: CLONE ( "name" -- ) (parse-find) drop (entry!) ; \ Make a word the one that the executable starts with.
: SAVE-IMAGE ( "name" "file" "options" -- ) \ Like CLONE; the file and the options after it are read and ignored.
  clone fileword drop
  begin bl skip-delimiters input-left? while next-input c@ '-' = while bl parse 2drop repeat then ;
: INITCLONE ( -- ) ; \ No effect: there is nothing to reset between CLONEs.
: STATS ( -- ) " STATS prints nothing; `jforthc build --map FILE` lists what is linked" count (warn) ; \ Warn that --map does this.
: SHOWME ( "name" -- ) \ Warn that --listing does this.
  (parse-find) 2drop  " SHOWME prints nothing; `jforthc build --listing FILE` shows the code" count (warn) ;
variable IFLEAVELONG ( -- addr ) \ No effect: calls are as long as they need to be.
variable IFLONGBRANCH ( -- addr ) \ No effect: branches are as long as they need to be.
variable INITIALIMAGESIZE ( -- addr ) \ No effect.
: SAVE-FORTH ( "file" -- ) \ Fails: an image with the compiler in it cannot be made.
  fail" SAVE-FORTH is not supported: an executable cannot hold the compiler; name the word to start with by CLONE or --entry" ;
