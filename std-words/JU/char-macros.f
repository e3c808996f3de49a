\ Tests and conversions for ASCII characters.

anew TASK-CHAR-MACROS ( -- ) \ Marks this file.
: ISUPPER ( char -- flag ) 'A' 'Z' within? ; \ True for A to Z.
: ISLOWER ( char -- flag ) 'a' 'z' within? ; \ True for a to z.
: ISLETTER ( char -- flag ) ?letter ; \ True for a letter of either case.
: ISDIGIT ( char -- flag ) '0' '9' within? ; \ True for 0 to 9.
: ISPRINT ( char -- flag ) bl 126 within? ; \ True for a blank or a character that shows.
: ISBLACK ( char -- flag ) 33 126 within? ; \ True for a character that shows.
: ISSPACE ( char -- flag ) dup bl = swap 9 eol within? or ; \ True for a blank, a tab or a line feed.
: TOUPPER ( char -- char' ) >upper ; \ A letter in upper case.
: TOLOWER ( char -- char' ) >lower ; \ A letter in lower case.
