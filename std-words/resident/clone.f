\ JForth's way to save a program. The files are written, and the reports printed, once the source has loaded.

private
: word-to-clone ( "name" -- xt ) <flushemit> (parse-find) drop ;
: image-option? ( -- flag ) bl skip-delimiters input-left? dup if drop next-input c@ '-' = then ;
public

: CLONE ( "name" -- ) word-to-clone (clone) ; \ Make a program that starts with a word, from the dictionary as it is now.
: SAVE-IMAGE ( "name" "file" "options" -- ) \ Name the file of the last CLONE; -s adds symbols, -m a map and -icon an icon.
  word-to-clone fileword (save-image)  begin image-option? while bl parse (image-option) repeat ;
: INITCLONE ( -- ) (initclone) ; \ Forget the last CLONE, though not what was saved from it.
: STATS ( -- ) 0 (clone-report) ; \ Print the map of the last CLONE.
: SHOWME ( "name" -- ) (parse-find) drop (clone-report) ; \ Print the code that a word became in the last CLONE.
variable IFLEAVELONG ( -- addr ) \ No effect: calls are as long as they need to be.
variable IFLONGBRANCH ( -- addr ) \ No effect: branches are as long as they need to be.
variable INITIALIMAGESIZE ( -- addr ) \ No effect.
