\ Handing each line of a text file to a word.

anew TASK-DOLINES ( -- ) \ Marks this file.

256 constant DL_MAX_CHARS ( -- n ) \ The size of a line as a counted string; a longer line comes in parts.
variable DL-FILEID ( -- addr ) \ Holds the file being read.
variable DL-FILEBUF ( -- addr ) \ Holds its virtual buffer.
variable DL-LINENUM ( -- addr ) \ Holds the number of the line, counting from 1.
create DL-FILENAME ( -- $name ) 256 allot \ The name of the file.
create DL-LINEBUF ( -- $line ) dl_max_chars 8 + allot \ The line.
' drop deferred DOLINE ( $line -- ) \ Runs for each line. Deferred.
defer DOLINE.ERROR ( -- ) \ Runs if the file cannot be opened; at first it QUITs. Deferred.

: DL.CLOSE.FILE ( -- ) dl-fileid fclosevar  dl-filebuf closefvread ; \ Close the file, if it is open.
: $DL.OPEN.FILE ( $name -- ok? ) \ Open a file for DL.PROCESS.FILE, or report it and run DOLINE.ERROR.
  dl-filename $move  dl-filebuf off
  dl-filename c@ if
    dl-filename $fopen dup 0= if cr dl-filename $type ."  could not be opened!" cr then
  else 0 then
  dup dl-fileid !  0 (<>) dup 0= if doline.error then ;

private
: dl-next-line ( -- more? )
  1 dl-linenum +!  dl-fileid @ dup if
    dl-filebuf dl-linebuf 1+ dl_max_chars 1- readline nip  dup 0 max dl-linebuf c!  0 >=
  then ;
public

: DL.PROCESS.FILE ( -- ) dl-linenum off  begin dl-next-line while dl-linebuf doline repeat ; \ Run DOLINE for each line of the open file.
: $DOLINES ( $name -- ) $dl.open.file if dl.process.file dl.close.file then ; \ Run DOLINE for each line of a file.
: DOLINES ( "name" -- ) fileword $dolines ; \ Run DOLINE for each line of the file named next.
: .LINE ( $line -- ) cr dl-linenum @ 5 .r space $type ?pause ; \ Print a line with its number.
: .FILE ( "name" -- ) ' .line is doline  dolines ; \ Run .LINE on each line of the file named next.
