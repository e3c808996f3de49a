\ Printing the bytes of an open file.

anew TASK-FDUMP ( -- ) \ Marks this file.

private
create file-row ( -- addr ) 16 allot
: .file-row ( addr n -- )
  2dup cnt>range do i c@ 16 plain-digits 3 type-right loop  16 over - 3 * 4 + spaces  type-printable ;
public
: DUMP16 ( addr -- ) 16 .file-row ; \ Print 16 bytes in hexadecimal and as text.
: FDUMP ( file offset n -- file ) \ Print n bytes from an offset, in whole lines of 16 up to the end of the file.
  >r 2dup offset_beginning fseek? drop  r> cnt>range do
    dup file-row 16 fread?  dup 0= if drop leave then
    cr i 8 .r ." :"  file-row swap .file-row ?pause
  16 +loop ;
