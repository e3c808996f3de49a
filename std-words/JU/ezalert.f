\ A recoverable alert with a message of your own.

getmodule includes
anew TASK-EZALERT ( -- ) \ Marks this file.

create ALERT-STRING ( -- addr ) 256 allot \ The lines of the alert, as DisplayAlert takes them.
variable ALERT-POS ( -- addr ) \ Holds how many bytes of ALERT-STRING are in use.
: ALERT.STRING ( n -- addr ) \ Take n more bytes of ALERT-STRING.
  alert-pos @ tuck +  dup 256 u> abort" The alert's text is too long."  alert-pos !  alert-string + ;
: ADD.ALERT.SUBSTRING ( $text x y -- ) \ Add a line to the alert.
  alert-pos @ if 1 alert-string alert-pos @ + 1- c! then
  2 pick c@ 5 + alert.string >r  r@ 2+ c!  r@ oddw!
  count tuck r@ 3 + swap move  r> + 3 + 2 erase ;
: BUILD.ALERT.STRING ( $text x y -- ) alert-pos off add.alert.substring ; \ Start an alert with its first line.
: EZALERT ( $text -- flag ) \ Show an alert; true if the user presses the left button.
  intuition?  20 20 build.alert.string
  RECOVERY_ALERT alert-string 36 call intuition_lib DisplayAlert w->s 0= 0= ;
